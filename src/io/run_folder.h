#pragma once

#include <filesystem>
#include <fstream>
#include <span>

#include "body/body.h"
#include "scene/snapshot.h"

namespace sinew {

/// As in frame_00012.png.
std::string numbered(std::string_view stem, int frame, std::string_view extension);

/// The files of one run.
class RunFolder {
 public:
  /// Throws InputError if an earlier run is there, unless told to replace its frames.
  RunFolder(std::filesystem::path folder, std::span<const Body> bodies, bool overwrite);

  void write_stats(const FrameStats& stats);
  void write_particles(const Snapshot& snapshot) const;
  void write_surfaces(const Snapshot& snapshot) const;
  std::filesystem::path picture_path(int frame) const { return folder_ / numbered("frame", frame, "png"); }

 private:
  void remove_frames() const;

  std::filesystem::path folder_;
  std::span<const Body> bodies_;
  std::ofstream stats_;
};

}  // namespace sinew
