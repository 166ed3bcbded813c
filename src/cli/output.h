#pragma once

#include <fmt/core.h>

#include "base/work_queue.h"
#include "io/export/video.h"
#include "render/studio.h"
#include "sinew/simulation.h"
#include "viewer/viewer.h"

namespace sinew {

/// Draws and writes on a thread of its own, so that the solver waits only if that falls far behind.
class Output {
 public:
  Output(Simulation& simulation, const ViewSettings& view)
      : simulation_(simulation),
        view_(view),
        bodies_(simulation.copy_bodies()),
        camera_(Camera::for_scene(simulation.scene(), bodies_)),
        queue_(clamp(2'000'000 / simulation.stats().particles, 2, 64)) {
    if (view.exports.mp4) require_ffmpeg();
    if (!view.exports.needs_picture()) return;
    queue_.post([this] { studio_ = std::make_unique<Studio>(simulation_.scene(), bodies_); });
    queue_.wait();
  }

  /// OpenGL's objects must be destroyed on the thread that made them.
  ~Output() {
    try {
      queue_.wait();
    } catch (const std::exception& error) {
      fmt::print(stderr, "sinew: {}\n", error.what());
    }
    if (studio_) queue_.post([this] { studio_.reset(); });
  }

  std::span<const Body> bodies() const { return bodies_; }
  void start(RunFolder folder) {
    recording_.emplace(std::move(folder), view_.exports, simulation_.scene(), bodies_);
    recording_->look_from(camera_.viewpoint(), static_cast<double>(view_.width) / view_.height);
  }

  void add_frame() {
    queue_.post([this, snapshot = view_.exports.any() ? simulation_.snapshot(contents())
                                                      : Snapshot{simulation_.stats()}] {
      recording_->add(snapshot, studio_ ? draw(snapshot) : Image());
    });
  }

  void add_checkpoint() {
    queue_.post([this, checkpoint = simulation_.checkpoint()] { recording_->add_checkpoint(checkpoint); });
  }

  void finish() {
    queue_.post([this] { recording_->finish(); });
    queue_.wait();
  }

 private:
  SnapshotContents contents() const {
    const SnapshotContents for_files = view_.exports.needed_contents();
    return view_.exports.needs_picture() ? for_files | view_.picture.contents() : for_files;
  }

  Image draw(const Snapshot& snapshot) {
    return studio_->draw(snapshot, view_.picture, camera_, view_.quality.value_or(Quality::medium),
                         {view_.width, view_.height});
  }

  Simulation& simulation_;
  const ViewSettings& view_;
  std::vector<Body> bodies_;  ///< A copy, because the simulation's bodies change as they break.
  Camera camera_;
  std::unique_ptr<Studio> studio_;
  std::optional<Recording> recording_;
  WorkQueue queue_;
};

}  // namespace sinew
