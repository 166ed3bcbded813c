#pragma once

#include "geometry/mesh.h"
#include "render/gl_objects.h"

namespace sinew {

/// A mesh on the graphics card: smooth, except along edges that are sharp at rest.
class ShadedMesh {
 public:
  /// Cloth wrinkles down to the size of its triangles, so its normals are blurred to hide them.
  explicit ShadedMesh(const Mesh& rest, bool blurs_normals = false);

  /// One for each vertex of the rest mesh.
  void move_to(std::span<const Vec3f> vertices);
  void draw() const;

 private:
  bool blurs_normals_;
  std::vector<int> source_;  ///< For each vertex here, the one of the rest mesh that it follows.
  std::vector<Triangle> triangles_;
  gl::VertexArray array_;
  gl::Buffer positions_, normals_, indices_;
};

}  // namespace sinew
