#include "render/canvas.h"

#include "sinew/errors.h"

namespace sinew {

void Canvas::begin(int width, int height, bool is_antialiased) {
  is_antialiased_ = is_antialiased;
  if (width != width_ || height != height_) {
    const auto attach = [&](GLuint frame, GLuint buffer, GLenum point, GLenum format, int samples) {
      glBindFramebuffer(GL_FRAMEBUFFER, frame);
      glBindRenderbuffer(GL_RENDERBUFFER, buffer);
      glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
      glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer);
    };
    constexpr int kSamples = 4;  // OpenGL 3.3 guarantees at least 4 samples.
    attach(resolved_, pixels_, GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    attach(resolved_, depth_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 0);
    attach(sampled_, samples_, GL_COLOR_ATTACHMENT0, GL_RGBA8, kSamples);
    attach(sampled_, sampled_depth_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, kSamples);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
      throw InputError("OpenGL cannot draw a picture of {} × {} pixels here", width, height);
    }
    width_ = width;
    height_ = height;
  }
  glBindFramebuffer(GL_FRAMEBUFFER, is_antialiased ? sampled_ : resolved_);
  glViewport(0, 0, width, height);
}

void Canvas::end() const {
  if (is_antialiased_) copy(sampled_, resolved_);
}

void Canvas::copy_to_window(int left, int bottom) const { copy(resolved_, 0, left, bottom); }

void Canvas::copy(GLuint from, GLuint to, int left, int bottom) const {
  glBindFramebuffer(GL_READ_FRAMEBUFFER, from);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to);
  glBlitFramebuffer(0, 0, width_, height_, left, bottom, left + width_, bottom + height_, GL_COLOR_BUFFER_BIT,
                    GL_NEAREST);
}

Image Canvas::read() const {
  const long stride = 3L * width_;
  Image image{width_, height_, std::vector<uint8_t>(stride * height_)};
  glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved_);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, width_, height_, GL_RGB, GL_UNSIGNED_BYTE, image.rgb.data());
  for (int row = 0; row < height_ / 2; ++row) {
    const auto top = image.rgb.begin() + row * stride;
    std::swap_ranges(top, top + stride, image.rgb.end() - (row + 1) * stride);
  }
  return image;
}

}  // namespace sinew
