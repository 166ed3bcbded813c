#include "engine.h"

#include "io/export/video.h"

namespace sinew {

Engine::Engine(Scene scene, Backend backend, int threads)
    : device(TargetChooser(backend, threads).choose(scene).target, threads),
      simulation(std::move(scene), device),
      first_bodies(simulation.copy_bodies()),
      first_view(Camera::for_scene(simulation.scene(), first_bodies)),
      photographer_(simulation.scene(), first_bodies) {}

Engine::~Engine() {
  try {
    stop_recording();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sinew: %s\n", error.what());
  }
}

void Engine::step() {
  changing().step();
  if (recording_) record();
}

Simulation& Engine::changing() {
  snapshot_.reset();
  return simulation;
}

Simulation& Engine::jumping() {
  if (recording_) throw InputError("time cannot jump while it is being recorded; end the recording first");
  return changing();
}

const Snapshot& Engine::snapshot(const SnapshotContents& contents) {
  if (!snapshot_ || !snapshot_->contents.includes(contents))
    snapshot_ = simulation.snapshot(snapshot_ ? snapshot_->contents | contents : contents);
  return *snapshot_;
}

void Engine::start_recording(const std::filesystem::path& folder, const Exports& exports,
                             const Photographer::Shot& shot, bool overwrite) {
  if (recording_) throw InputError("a recording is under way already");
  if (exports.mp4) require_ffmpeg();
  recording_.emplace(RunFolder(folder, first_bodies, overwrite), exports, simulation.scene(), first_bodies);
  recording_->look_from(shot.camera.viewpoint(), static_cast<double>(shot.size.first) / shot.size.second);
  exports_ = exports;
  shot_ = shot;
  record();
}

/// A file that cannot be written ends the recording.
void Engine::record() {
  try {
    const Image picture = exports_.needs_picture() ? draw(shot_) : Image();
    recording_->add(snapshot(exports_.needed_contents()), picture);
  } catch (...) {
    recording_.reset();
    throw;
  }
}

void Engine::stop_recording() {
  if (!recording_) return;
  Recording last = std::move(*recording_);
  recording_.reset();
  last.finish();
}

}  // namespace sinew
