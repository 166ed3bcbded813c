#pragma once

#include "render/gl_objects.h"
#include "sinew/recording.h"

namespace sinew {

/// An offscreen framebuffer, which is used both with a window and without.
class Canvas {
 public:
  /// Makes it the target of drawing. Throws InputError if it cannot be that large.
  void begin(int width, int height, bool is_antialiased);
  void end() const;

  Image read() const;
  /// Copies the picture to the window, with its lower left corner at pixel (left, bottom).
  void copy_to_window(int left, int bottom) const;

  gl::Target geometry, occlusion;  ///< The targets of the two passes before the colour pass.

 private:
  void copy(GLuint from, GLuint to, int left = 0, int bottom = 0) const;

  int width_ = 0;
  int height_ = 0;
  bool is_antialiased_ = false;
  gl::Framebuffer sampled_, resolved_;
  gl::Renderbuffer samples_, sampled_depth_, pixels_, depth_;
};

}  // namespace sinew
