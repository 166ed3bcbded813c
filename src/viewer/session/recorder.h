#pragma once

#include <functional>

#include "base/work_queue.h"
#include "sinew/recording.h"
#include "viewer/session/session.h"

namespace sinew {

/// The first of NAME_001SUFFIX, NAME_002SUFFIX and so on that is not there yet. Throws InputError.
std::filesystem::path unused_path(const std::filesystem::path& folder, const std::string& name,
                                  const char* suffix);

/// Saves every frame of a session for as long as it lives. Files are written on a thread of its own. Any call
/// may throw std::runtime_error.
class Recorder {
 public:
  using Draw = std::function<Image(const PhysicsThread::Frame&)>;

  Recorder(Session& session, const std::filesystem::path& out, const Exports& exports, Draw draw);
  ~Recorder() { physics_.keep_frames(false); }

  const std::filesystem::path& folder() const { return folder_; }

  /// `aspect` is the width of the pictures over their height.
  void update(const Viewpoint& viewpoint, double aspect);
  void finish();

 private:
  void take_frames();

  PhysicsThread& physics_;
  Scene scene_;
  std::vector<Body> bodies_;
  Draw draw_;  ///< Empty if no pictures are wanted.
  std::filesystem::path folder_;
  Recording recording_;
  WorkQueue queue_{8};
};

}  // namespace sinew
