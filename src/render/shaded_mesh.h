#pragma once

#include "render/gl_objects.h"
#include "render/subdivision.h"
#include "surface/display.h"

namespace sinew {

/// A display's present mesh on the graphics card. A vertex is repeated for each normal and texture coordinate
/// that it has.
class ShadedMesh {
 public:
  /// The display must outlive it, and keep its mesh.
  explicit ShadedMesh(const Display& display);

  /// Takes a position for each of the display's vertices, and perhaps a linear colour too. Such colours are
  /// blurred, to hide the particles that they come from.
  void move_to(std::span<const Vec3f> vertices, std::span<const Vec3f> tints = {});

  /// Call before drawing. Cloth is subdivided up to so many times, unless that would make too many triangles.
  void upload(int most_levels);

  /// The appearances that its triangles have.
  std::vector<int> appearances() const;
  void draw(int appearance) const;
  void draw_wireframe() const;

 private:
  struct Corner {
    int vertex, normal;
    Uv uv;
    bool operator==(const Corner&) const = default;
  };

  Subdivision split();
  void upload_rest();
  void draw(size_t first, size_t end) const;

  const Display& display_;
  std::vector<Corner> corners_;
  std::vector<size_t> starts_;  ///< The first triangle of each appearance, and then the end.
  Subdivision subdivision_;
  std::vector<Vec3f> positions_, normals_, tints_;
  int level_ = -1;
  bool has_moved_ = false;
  gl::VertexArray array_;
  gl::Buffer indices_;
  std::array<gl::Buffer, 6> attributes_;
};

}  // namespace sinew
