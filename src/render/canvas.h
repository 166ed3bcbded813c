#pragma once

#include "render/gl_objects.h"
#include "sinew/recording.h"

namespace sinew {

/// An anti-aliased picture to draw into, the same with a window or without.
class Canvas {
 public:
  /// Makes it the target of drawing. Throws InputError if it cannot be that large.
  void begin(int width, int height);
  void end() const;

  Image read() const;
  void copy_to_window() const;

 private:
  void copy(GLuint from, GLuint to) const;

  int width_ = 0;
  int height_ = 0;
  gl::Framebuffer sampled_, resolved_;
  gl::Renderbuffer samples_, depth_, pixels_;
};

}  // namespace sinew
