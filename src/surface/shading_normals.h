#pragma once

#include <span>

#include "geometry/smooth_normals.h"
#include "sinew/snapshot.h"

namespace sinew {

/// The normals of a moving mesh: smooth, except along edges that are sharp at rest.
class ShadingNormals {
 public:
  ShadingNormals() = default;

  /// Cloth wrinkles down to the size of its triangles, so its normals are blurred to hide the facets.
  ShadingNormals(const Mesh& rest, bool is_blurred);

  /// The mesh is not welded, because the two sides of a crack coincide at rest. A solid keeps the `normals`
  /// of its unbroken mesh, or slicing would show that mesh's facets. For cloth, `normals` is null.
  ShadingNormals(const BrokenSurface& rest, const SmoothNormals* normals);

  /// Which normal each corner of each triangle has.
  const std::vector<Triangle>& corners() const { return corners_; }

  /// Whether another normal starts from the same point, across a sharp edge.
  bool is_on_crease(int normal) const { return is_on_crease_[normal % count()]; }

  /// The unit normals, for a position of each vertex. Each is on the side that its triangles face.
  std::vector<Vec3f> at(std::span<const Vec3f> vertices) const;

 private:
  int count() const { return static_cast<int>(is_on_crease_.size()); }
  void split_at_creases(const Mesh& rest, const std::vector<int>& welded, const std::vector<bool>& is_flipped,
                        size_t outer);

  bool is_blurred_ = false;
  bool has_flipped_ = false;  ///< Triangles that face against their neighbours have negated normals, which
                              ///< come after all the others.
  std::vector<Triangle> triangles_, corners_;
  std::vector<bool> is_on_crease_;
  /// The unbroken mesh's normal at each corner of the outer triangles, in the frame of that corner's
  /// triangle.
  std::vector<Vec3f> kept_;
};

}  // namespace sinew
