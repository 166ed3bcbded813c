#include "viewer/session/recorder.h"

#include <fmt/core.h>

#include "io/files.h"

namespace sinew {

std::filesystem::path unused_path(const std::filesystem::path& folder, const std::string& name,
                                  const char* suffix) {
  make_folder(folder);
  for (int number = 1;; ++number) {
    std::filesystem::path path = folder / fmt::format("{}_{:03}{}", name, number, suffix);
    if (!std::filesystem::exists(path)) return path;
  }
}

Recorder::Recorder(Session& session, const std::filesystem::path& out, const Exports& exports, Draw draw)
    : physics_(session.physics),
      scene_(session.scene()),
      bodies_(session.bodies().begin(), session.bodies().end()),
      draw_(exports.needs_picture() ? std::move(draw) : Draw()),
      folder_(unused_path(out, "recording", "")),
      recording_(RunFolder(folder_, bodies_, false), exports, scene_, bodies_) {
  physics_.keep_frames(true);
}

void Recorder::update(const Viewpoint& viewpoint, double aspect) {
  queue_.post([=, this] { recording_.look_from(viewpoint, aspect); });
  take_frames();
}

void Recorder::take_frames() {
  for (const PhysicsThread::Frame& frame : physics_.take_kept_frames())
    queue_.post([this, frame, picture = draw_ ? draw_(frame) : Image()] { recording_.add(*frame, picture); });
}

void Recorder::finish() {
  physics_.keep_frames(false);
  take_frames();
  queue_.post([this] { recording_.finish(); });
  queue_.wait();
}

}  // namespace sinew
