#include "viewer/capture.h"

#include "io/export/video.h"

namespace sinew {

void Capture::take_screenshot(std::pair<int, int> size) {
  const std::filesystem::path path = unused_path(folder_, "screenshot", ".png");
  write_png(path, stage_.take_picture(space_, space_.shown, size));
  space_.editor.notices.tell("Saved " + path.string());
}

void Capture::toggle_recording(const Exports& exports, std::pair<int, int> size) {
  if (recorder_) return stop();
  if (exports.mp4) require_ffmpeg();
  aspect_ = static_cast<double>(size.first) / size.second;
  recorder_ = std::make_unique<Recorder>(
      space_.session(), folder_, exports,
      [this, size](const PhysicsThread::Frame& frame) { return stage_.take_picture(space_, frame, size); });
  space_.editor.notices.tell("Recording to " + recorder_->folder().string());
}

void Capture::update() {
  if (recorder_ &&
      !space_.editor.notices.guard([&] { recorder_->update(space_.viewport.camera.viewpoint(), aspect_); }))
    recorder_.reset();
}

void Capture::stop() {
  const std::unique_ptr<Recorder> recorder = std::move(recorder_);
  Notices& notices = space_.editor.notices;
  if (recorder && notices.guard([&] { recorder->finish(); }))
    notices.tell("Saved " + recorder->folder().string());
}

}  // namespace sinew
