#include "render/gl_objects.h"

#include <fmt/core.h>

#include <stdexcept>

namespace sinew::gl {

Program::Program(std::string_view source) : name_(glCreateProgram()) {
  std::array<char, 4096> log{};
  GLint is_good = 0;
  for (const GLenum stage : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const std::string text = fmt::format("#version 330 core\n#define {}\n{}",
                                         stage == GL_VERTEX_SHADER ? "VERTEX" : "FRAGMENT", source);
    const char* start = text.c_str();
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &start, nullptr);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &is_good);
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    glAttachShader(name_, shader);
    glDeleteShader(shader);
    if (!is_good) throw std::runtime_error(fmt::format("a shader does not compile: {}", log.data()));
  }
  glLinkProgram(name_);
  glGetProgramiv(name_, GL_LINK_STATUS, &is_good);
  glGetProgramInfoLog(name_, log.size(), nullptr, log.data());
  if (!is_good) throw std::runtime_error(fmt::format("a shader does not link: {}", log.data()));
}

void stream(const Buffer& buffer, GLuint attribute, std::span<const Vec3f> values) {
  glBindBuffer(GL_ARRAY_BUFFER, buffer);
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(values.size_bytes()), values.data(), GL_STREAM_DRAW);
  glVertexAttribPointer(attribute, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(attribute);
}

}  // namespace sinew::gl
