#pragma once

#include <mutex>

#include "photographer.h"
#include "sinew/sinew.h"

namespace sinew {

/// A simulation with all that it needs, so that Python has only one object to keep alive. It knows nothing of
/// Python. Hold `mutex` for every call.
class Engine {
 public:
  Engine(Scene scene, Backend backend, int threads);
  ~Engine();

  /// Records the new frame, if a recording is under way.
  void step();

  /// For any change that shows in a snapshot.
  Simulation& changing();
  /// For a change of time, which a recording cannot follow.
  Simulation& jumping();

  /// It has at least these arrays. One that was taken since the last change is used again.
  const Snapshot& snapshot(const SnapshotContents& contents);

  Image draw(const Photographer::Shot& shot) {
    return photographer_.take(snapshot(shot.settings.contents()), shot);
  }

  void start_recording(const std::filesystem::path& folder, const Exports& exports,
                       const Photographer::Shot& shot, bool overwrite);
  void stop_recording();

  std::mutex mutex;
  Device device;
  Simulation simulation;
  const std::vector<Body> first_bodies;  ///< As they were at the start.
  const Camera first_view;

 private:
  void record();

  Photographer photographer_;
  std::optional<Snapshot> snapshot_;
  std::optional<Recording> recording_;
  Exports exports_;
  Photographer::Shot shot_{};
};

}  // namespace sinew
