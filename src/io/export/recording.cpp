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
  if (usd_) usd_->add(snapshot);
  if (video_) video_->add(picture);
  folder_.write_stats(snapshot.stats);
}

void Recording::add_checkpoint(const Checkpoint& checkpoint) {
  write_checkpoint(folder_.checkpoint_path(), checkpoint);
  if (exports_.vtu && frame_ >= 0) folder_.write_series(frame_, scene_.fps);
}

void Recording::finish() {
  if (exports_.vtu && frame_ >= 0) folder_.write_series(frame_, scene_.fps);
  if (usd_) usd_->finish();
  if (video_) video_->finish();
}

}  // namespace sinew
