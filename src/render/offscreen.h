#pragma once

namespace sinew {

/// An OpenGL 3.3 context that needs no display, current on the thread that made it.
class OffscreenContext {
 public:
  /// Tries each of EGL's devices in turn. Throws std::runtime_error if none will do.
  OffscreenContext();
  OffscreenContext(const OffscreenContext&) = delete;
  ~OffscreenContext();

 private:
  bool try_display(void* display);
  void* display_ = nullptr;
};

}  // namespace sinew
