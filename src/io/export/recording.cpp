#include "sinew/recording.h"

#include "io/export/usd.h"
#include "io/export/video.h"

namespace sinew {

Recording::Recording(RunFolder folder, const Exports& exports, const Scene& scene,
                     std::span<const Body> bodies)
    : folder_(std::move(folder)), exports_(exports), scene_(scene), bodies_(bodies) {
  folder_.add_colliders(scene.colliders);
}

Recording::Recording(Recording&& other) noexcept = default;
Recording::~Recording() = default;

void Recording::look_from(const Viewpoint& viewpoint, double aspect) {
  viewpoint_ = viewpoint;
  aspect_ = aspect;
}

void Recording::add(const Snapshot& snapshot, const Image& picture) {
  if (!snapshot.contents.includes(exports_.needed_contents()))
    throw std::runtime_error(
        "the snapshot lacks arrays that these exports need; ask for Exports::needed_contents()");
  frame_ = snapshot.stats.frame;
  if (exports_.usd && !usd_) usd_ = std::make_unique<UsdWriter>(folder_.usd_path(), scene_, bodies_);
  if (exports_.mp4 && !video_) video_ = std::make_unique<VideoWriter>(folder_.video_path(frame_), scene_.fps);

  if (exports_.csv) folder_.write_particles(snapshot);
  if (exports_.obj) folder_.write_surfaces(snapshot);
  if (exports_.ply) folder_.write_ply(snapshot);
  if (exports_.vtu) folder_.write_vtu(snapshot);
  if (exports_.png) write_png(folder_.picture_path(frame_), picture);
  if (usd_) {
    if (!viewpoint_) viewpoint_ = Camera::for_scene(scene_, bodies_).viewpoint();
    usd_->add(snapshot, Camera::at(*viewpoint_), aspect_);
    if (std::chrono::steady_clock::now() >= usd_due_) save_usd();
  }
  if (video_) video_->add(picture);
  folder_.write_stats(snapshot.stats);
}

/// The USD file is rewritten whole each time, so saves are spaced out to take a small part of the run time.
void Recording::save_usd() {
  constexpr int kRestPerWork = 20;
  const auto start = std::chrono::steady_clock::now();
  usd_->save();
  const auto end = std::chrono::steady_clock::now();
  usd_due_ = end + std::chrono::seconds(1) + kRestPerWork * (end - start);
}

void Recording::add_checkpoint(const Checkpoint& checkpoint) {
  if (usd_) save_usd();  // First, so that a run that is resumed finds all the frames before it.
  write_checkpoint(folder_.checkpoint_path(), checkpoint);
  if (exports_.vtu && frame_ >= 0) folder_.write_series(frame_, scene_.fps);
}

void Recording::finish() {
  if (exports_.vtu && frame_ >= 0) folder_.write_series(frame_, scene_.fps);
  if (usd_) save_usd();
  if (video_) video_->finish();
}

}  // namespace sinew
