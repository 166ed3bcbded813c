// OpenGL's objects as values. A context must be current for as long as one lives.
#pragma once

#include <glad/gl.h>

#include <array>
#include <span>
#include <string_view>
#include <utility>

#include "sinew/vectors.h"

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

/// By columns.
using Matrix = std::array<float, 16>;

class Program {
 public:
  /// Both stages from one text, which tells them apart with `#ifdef VERTEX`.
  explicit Program(std::string_view source);
  Program(const Program&) = delete;
  ~Program() { glDeleteProgram(name_); }

  void use() const { glUseProgram(name_); }
  void set(const char* uniform, double value) const { glUniform1f(find(uniform), static_cast<float>(value)); }
  void set(const char* uniform, const Vec3d& value) const {
    const Vec3f single = as<float>(value);
    glUniform3f(find(uniform), single.x, single.y, single.z);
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

}  // namespace sinew::gl
