// Writing the files of a run. docs/usage.md describes them.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <set>
#include <span>

#include "sinew/checkpoint.h"
#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

class GrowingTable;
class MaterialLibrary;
class UsdWriter;
class VideoWriter;

struct Image {
  int width = 0;
  int height = 0;
  std::vector<uint8_t> rgb;  ///< From the top row down.
};

void write_png(const std::filesystem::path& path, const Image& image);

/// A file name such as frame_00012.png.
std::string numbered(std::string_view stem, int frame, std::string_view extension);

/// The files of one run.
class RunFolder {
 public:
  /// Throws InputError if an earlier run is there, unless told to replace its frames.
  RunFolder(std::filesystem::path folder, std::span<const Body> bodies, bool overwrite);

  /// For a run that goes on from the folder's own checkpoint, made at this frame. Later frames are removed.
  RunFolder(std::filesystem::path folder, int last_frame, std::span<const Body> bodies);

  /// Makes write_surfaces() and write_ply() write the animated colliders too. The colliders must outlive this
  /// object.
  void add_colliders(std::span<const ColliderDescription> colliders);

  /// Adds a frame to stats.csv and forces.csv.
  void write_stats(const FrameStats& stats);
  void write_particles(const Snapshot& snapshot) const;
  void write_surfaces(const Snapshot& snapshot) const;
  void write_ply(const Snapshot& snapshot) const;
  void write_vtu(const Snapshot& snapshot) const;

  /// For each body, a .pvd that lists its .vtu files up to a frame.
  void write_series(int last_frame, double fps) const;

  std::filesystem::path checkpoint_path() const { return folder_ / "checkpoint.sinew"; }

  std::filesystem::path usd_path() const { return folder_ / "scene.usda"; }

  /// The path of the video. If an earlier part of the run has left video.mp4, the name includes
  /// `first_frame`.
  std::filesystem::path video_path(int first_frame) const;

  std::filesystem::path picture_path(int frame) const { return folder_ / numbered("frame", frame, "png"); }

 private:
  void remove_frames(const std::set<std::string>& kinds) const;
  void start(int last_kept_frame);
  MaterialLibrary& library() const;
  template <class Format>
  void write_meshes(const Snapshot& snapshot, const char* extension, Format format) const;

  std::filesystem::path folder_;
  std::span<const Body> bodies_;
  std::span<const ColliderDescription> colliders_;
  std::optional<int> first_stale_frame_;  ///< An earlier run's files are removed from this frame on.
  std::shared_ptr<GrowingTable> stats_, forces_;
  mutable std::shared_ptr<MaterialLibrary> library_;  ///< Made for the first mesh.
  mutable bool has_mtl_ = false;
};

/// Which files to write for each frame.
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

  /// What the files need of a snapshot.
  SnapshotContents needed_contents() const {
    return vtu ? SnapshotContents::all()
               : SnapshotContents{.positions = csv, .velocities = csv, .surface = obj || ply || usd};
  }
};

/// Writes what is wanted of each frame, for `sinew run` and the viewer alike. Throws std::runtime_error.
class Recording {
 public:
  /// The scene and the bodies must outlive it.
  Recording(RunFolder folder, const Exports& exports, const Scene& scene, std::span<const Body> bodies);
  Recording(Recording&& other) noexcept;
  ~Recording();

  /// The camera of the USD file, from the next frame on. `aspect` is its picture's width over its height.
  void look_from(const Viewpoint& viewpoint, double aspect);

  /// With no exports, only the snapshot's stats are needed.
  void add(const Snapshot& snapshot, const Image& picture);

  /// Writes a checkpoint of the frame last added.
  void add_checkpoint(const Checkpoint& checkpoint);

  /// Writes the files that hold the whole run.
  void finish();

 private:
  void save_usd();

  RunFolder folder_;
  Exports exports_;
  const Scene& scene_;
  std::span<const Body> bodies_;
  std::unique_ptr<UsdWriter> usd_;
  std::unique_ptr<VideoWriter> video_;
  int frame_ = -1;
  std::optional<Viewpoint> viewpoint_;
  double aspect_ = 16.0 / 9;
  std::chrono::steady_clock::time_point usd_due_{};  ///< When the USD file is next saved.
};

}  // namespace sinew
