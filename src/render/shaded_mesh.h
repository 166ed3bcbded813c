#pragma once

#include "geometry/mesh.h"
#include "render/gl_objects.h"

namespace sinew {

/// A mesh on the graphics card: smooth, except along edges that are sharp at rest.
class ShadedMesh {
 public:
  explicit ShadedMesh(const Mesh& rest);

  /// One for each vertex of the rest mesh.
  void move_to(std::span<const Vec3f> vertices);
  void draw() const;

 private:
  std::vector<int> source_;  ///< For each vertex here, the one of the rest mesh that it follows.
  std::vector<Triangle> triangles_;
  gl::VertexArray array_;
  gl::Buffer positions_, normals_, indices_;
};

}  // namespace sinew
