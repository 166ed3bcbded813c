#include "render/gl_objects.h"

#include <fmt/core.h>

#include "sinew/errors.h"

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

void Target::begin(int width, int height, GLenum format) {
  glBindFramebuffer(GL_FRAMEBUFFER, frame_);
  if (std::exchange(size_, {width, height}) != std::pair(width, height)) {
    const bool has_color = format == GL_RGBA32F;
    glBindTexture(GL_TEXTURE_2D, texture_);
    glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(format), width, height, 0,
                 has_color ? GL_RGBA : GL_DEPTH_COMPONENT, GL_FLOAT, nullptr);
    for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
      glTexParameteri(GL_TEXTURE_2D, filter, GL_NEAREST);
    glBindTexture(GL_TEXTURE_2D, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, has_color ? GL_COLOR_ATTACHMENT0 : GL_DEPTH_ATTACHMENT,
                           GL_TEXTURE_2D, texture_, 0);
    glDrawBuffer(has_color ? GL_COLOR_ATTACHMENT0 : GL_NONE);
    glReadBuffer(GL_NONE);
    if (has_color) {
      glBindRenderbuffer(GL_RENDERBUFFER, depth_);
      glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, width, height);
      glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth_);
    }
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
      size_ = {};
      throw InputError("OpenGL cannot shade a picture of {} × {} pixels here; try --quality low", width,
                       height);
    }
  }
  glViewport(0, 0, width, height);
  glClearColor(0, 0, 0, 0);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

Texture texture_from(const Image& image, GLint format) {
  GLint widest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &widest);
  if (max(image.width, image.height) > widest) {
    Image half{(image.width + 1) / 2, (image.height + 1) / 2};
    for (long y = 0; y < image.height; y += 2) {
      for (long x = 0; x < image.width; x += 2)
        std::copy_n(&image.rgb[3 * (y * image.width + x)], 3, std::back_inserter(half.rgb));
    }
    return texture_from(half, format);
  }
  Texture texture;
  glBindTexture(GL_TEXTURE_2D, texture);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTexImage2D(GL_TEXTURE_2D, 0, format, image.width, image.height, 0, GL_RGB, GL_UNSIGNED_BYTE,
               image.rgb.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  return texture;
}

}  // namespace sinew::gl
