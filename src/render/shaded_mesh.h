#pragma once

#include "render/gl_objects.h"
#include "sinew/geometry.h"
#include "sinew/snapshot.h"

namespace sinew {

/// A mesh on the graphics card: smooth, except along edges that are sharp at rest.
class ShadedMesh {
 public:
  /// Cloth wrinkles down to the size of its triangles, so its normals are blurred to hide them.
  explicit ShadedMesh(const Mesh& rest, bool blurs_normals = false);

  /// The mesh is not welded, because the two sides of a crack coincide at rest.
  /// Normals are blurred, or slicing would show the flat triangles of the first mesh.
  explicit ShadedMesh(const BrokenSurface& rest);

  /// Takes a position for each vertex of the rest mesh.
  void move_to(std::span<const Vec3f> vertices);
  /// Takes a colour for each vertex of the rest mesh. The colours are blurred, to hide the particles that
  /// they come from.
  void tint(std::span<const Vec3f> colors);
  void draw() const { draw(0, outer_); }
  /// The faces that breaking has laid bare.
  void draw_inside() const { draw(outer_, triangles_.size()); }

 private:
  void split_at_creases(const Mesh& rest);
  void draw(size_t first, size_t end) const;

  bool blurs_normals_;
  size_t outer_ = 0;
  std::vector<int> source_;  ///< For each vertex here, the one of the rest mesh that it follows.
  std::vector<Triangle> triangles_;
  gl::VertexArray array_;
  gl::Buffer positions_, normals_, tints_, indices_;
};

}  // namespace sinew
