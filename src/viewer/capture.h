#pragma once

#include "viewer/session/recorder.h"
#include "viewer/stage.h"

namespace sinew {

/// Screenshots and recordings. A file that cannot be written ends the recording, and not the user's work.
class Capture {
 public:
  Capture(Workspace& space, Stage& stage, std::filesystem::path folder)
      : space_(space), stage_(stage), folder_(std::move(folder)) {}

  bool is_recording() const { return recorder_ != nullptr; }

  void take_screenshot(std::pair<int, int> size);
  void toggle_recording(const Exports& exports, std::pair<int, int> size);
  void stop();

  /// Call in every frame.
  void update();

 private:
  Workspace& space_;
  Stage& stage_;
  std::filesystem::path folder_;
  std::unique_ptr<Recorder> recorder_;
  double aspect_ = 1;
};

}  // namespace sinew
