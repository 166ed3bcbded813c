#pragma once

#include "exec/archive.h"
#include "io/export/run_folder.h"
#include "io/export/usd.h"
#include "io/export/video.h"

namespace sinew {

struct Exports {
  bool csv = false;
  bool obj = false;
  bool png = false;
  bool vtu = false;
  bool ply = false;
  bool usd = false;
  bool mp4 = false;

  bool needs_picture() const { return png || mp4; }
  bool any() const { return csv || obj || vtu || ply || usd || needs_picture(); }
};

/// Writes what is wanted of each frame, for `sinew run` and the viewer alike. Throws std::runtime_error.
class Recording {
 public:
  /// The scene and the bodies must outlive it.
  Recording(RunFolder folder, const Exports& exports, const Scene& scene, std::span<const Body> bodies)
      : folder_(std::move(folder)), exports_(exports), scene_(scene), bodies_(bodies) {}

  /// With no exports, only the snapshot's stats are needed.
  void add(const Snapshot& snapshot, const Image& picture);

  /// Of the frame last added.
  void add_checkpoint(const Checkpoint& checkpoint);

  /// Writes the files that hold the whole run.
  void finish();

 private:
  RunFolder folder_;
  Exports exports_;
  const Scene& scene_;
  std::span<const Body> bodies_;
  std::optional<UsdWriter> usd_;
  std::optional<VideoWriter> video_;
  int frame_ = -1;
};

}  // namespace sinew
