#pragma once

#include <filesystem>
#include <fstream>
#include <span>

#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Writes an animation as one USD file in text. That lists each attribute for all times together, so frames
/// wait in a scratch file until the end. Whatever cannot be written throws std::runtime_error.
class UsdWriter {
 public:
  /// The scene and the bodies must outlive it. If the file is there from an earlier part of the run, its
  /// frames before the
  /// first one added are kept.
  UsdWriter(std::filesystem::path path, const Scene& scene, std::span<const Body> bodies);

  void add(const Snapshot& snapshot);
  void finish();

 private:
  /// The samples of one attribute, as ranges of the scratch file.
  using Track = std::vector<std::pair<std::streamoff, size_t>>;

  struct BodyTracks {
    Track points, extent, counts, indices, uvs;
    std::shared_ptr<const BrokenSurface> broken;
  };

  struct ColliderTracks {
    Track transform, points;
  };

  void adopt_frames_before(int frame);
  void sample(Track& track, const std::string& value);
  void write_track(std::ostream& out, const char* declaration, const Track& track);
  void write_body(std::ostream& out, size_t b);
  void write_collider(std::ostream& out, size_t k);

  std::filesystem::path path_;
  const Scene& scene_;
  std::span<const Body> bodies_;
  std::fstream scratch_;
  std::vector<BodyTracks> body_tracks_;
  std::vector<ColliderTracks> collider_tracks_;
  int first_frame_ = -1;
  int frame_ = 0;
  double reach_ = 0;  ///< How far planes are drawn.
};

}  // namespace sinew
