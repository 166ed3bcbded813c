#pragma once

#include "base/process.h"
#include "sinew/recording.h"

namespace sinew {

/// Throws InputError, saying how to get it, unless ffmpeg runs.
void require_ffmpeg();

/// Streams pictures to ffmpeg, for an MP4 file in H.264 that can be played while it is being written. Throws
/// std::runtime_error if that fails.
class VideoWriter {
 public:
  /// A scene of more than 240 frames a second is played at 60, in slow motion.
  VideoWriter(std::filesystem::path path, double fps) : path_(std::move(path)), fps_(fps > 240 ? 60 : fps) {}

  /// All pictures must have the same size.
  void add(const Image& image);
  void finish();

 private:
  void start(const Image& image);

  std::filesystem::path path_;
  double fps_;
  TemporaryFolder folder_;
  std::optional<ChildProcess> ffmpeg_;
};

}  // namespace sinew
