// OpenGL's objects as values. A context must be current for as long as one lives.
#pragma once

#include <glad/gl.h>

#include <array>
#include <span>
#include <string_view>
#include <utility>

#include "sinew/recording.h"

namespace sinew::gl {

template <auto& kCreate, auto& kDelete>
class Object {
 public:
  Object() { kCreate(1, &name_); }
  Object(Object&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  ~Object() { kDelete(1, &name_); }
  operator GLuint() const { return name_; }

 private:
  GLuint name_ = 0;
};

using Buffer = Object<glad_glGenBuffers, glad_glDeleteBuffers>;
using Framebuffer = Object<glad_glGenFramebuffers, glad_glDeleteFramebuffers>;
using Renderbuffer = Object<glad_glGenRenderbuffers, glad_glDeleteRenderbuffers>;
using Texture = Object<glad_glGenTextures, glad_glDeleteTextures>;
using VertexArray = Object<glad_glGenVertexArrays, glad_glDeleteVertexArrays>;

/// A 4 × 4 matrix in column-major order.
using Matrix = std::array<float, 16>;

class Program {
 public:
  /// Compiles the vertex and fragment stages from one source, which tells them apart with `#ifdef VERTEX`.
  explicit Program(std::string_view source);
  Program(const Program&) = delete;
  ~Program() { glDeleteProgram(name_); }

  void use() const { glUseProgram(name_); }
  void set(const char* uniform, double value) const { glUniform1f(find(uniform), static_cast<float>(value)); }
  void set(const char* uniform, const Vec3d& value) const {
    const Vec3f single = as<float>(value);
    glUniform3f(find(uniform), single.x, single.y, single.z);
  }
  /// Binds a texture to a texture unit, and points a sampler at that unit.
  void set(const char* sampler, int unit, GLuint texture) const {
    glUniform1i(find(sampler), unit);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glActiveTexture(GL_TEXTURE0);
  }
  void set(const char* uniform, const Matrix& value) const {
    glUniformMatrix4fv(find(uniform), 1, GL_FALSE, value.data());
  }

 private:
  GLint find(const char* uniform) const { return glGetUniformLocation(name_, uniform); }
  GLuint name_;
};

/// Refills a buffer, and makes it an attribute of the vertex array that is bound.
void stream(const Buffer& buffer, GLuint attribute, std::span<const Vec3f> values);

/// A texture to draw into, whose pixels are fetched one by one.
class Target {
 public:
  /// Makes it the target of drawing, and clears it. `format` is GL_RGBA32F, which gets a depth buffer too, or
  /// a format of depth.
  void begin(int width, int height, GLenum format);
  GLuint texture() const { return texture_; }

 private:
  std::pair<int, int> size_;
  Framebuffer frame_;
  Texture texture_;
  Renderbuffer depth_;
};

/// A repeating texture with mipmaps. `format` says whether its bytes are sRGB.
Texture texture_from(const Image& image, GLint format);

}  // namespace sinew::gl
