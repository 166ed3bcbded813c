#pragma once

#include "geometry/repair.h"

namespace sinew {

/// An edge is drawn sharp if the normals on its two sides have a smaller cosine than this.
inline constexpr double kCreaseCosine = 0.4;

/// The normals that a mesh is shaded with at rest.
class SmoothNormals {
 public:
  explicit SmoothNormals(const Mesh& mesh);

  /// Returns the normal at a point on one of the mesh's triangles, or zero if repair() dropped the triangle.
  Vec3d at(int triangle, const Vec3d& point) const;

 private:
  RepairedMesh repaired_;
  std::vector<int> repaired_triangles_;  ///< Each triangle's index after repair, or −1.
  std::vector<Vec3d> corners_;           ///< The normals at the three corners of each repaired triangle.
};

}  // namespace sinew
