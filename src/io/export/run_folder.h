#pragma once

#include <filesystem>
#include <fstream>
#include <span>

#include "model/body.h"
#include "scene/snapshot.h"

namespace sinew {

/// As in frame_00012.png.
std::string numbered(std::string_view stem, int frame, std::string_view extension);

/// The files of one run.
class RunFolder {
 public:
  /// Throws InputError if an earlier run is there, unless told to replace its frames.
  RunFolder(std::filesystem::path folder, std::span<const Body> bodies, bool overwrite);

  /// For a run that goes on from the folder's own checkpoint, made at this frame. Later frames are removed.
  RunFolder(std::filesystem::path folder, int last_frame, std::span<const Body> bodies);

  void write_stats(const FrameStats& stats);
  void write_particles(const Snapshot& snapshot) const;
  void write_surfaces(const Snapshot& snapshot) const;
  void write_ply(const Snapshot& snapshot) const;
  void write_vtu(const Snapshot& snapshot) const;

  /// For each body, a .pvd that lists its .vtu files up to a frame.
  void write_series(int last_frame, double fps) const;

  std::filesystem::path checkpoint_path() const { return folder_ / "checkpoint.sinew"; }

  std::filesystem::path usd_path() const { return folder_ / "scene.usda"; }

  /// If an earlier part of the run has taken the name, it gets the number of its first frame.
  std::filesystem::path video_path(int first_frame) const;

  std::filesystem::path picture_path(int frame) const { return folder_ / numbered("frame", frame, "png"); }

 private:
  void remove_frames(int first) const;
  void start_stats(const std::string& rows);

  std::filesystem::path folder_;
  std::span<const Body> bodies_;
  std::ofstream stats_;
  uintmax_t stats_size_ = 0;  ///< Of its whole rows.
};

}  // namespace sinew
