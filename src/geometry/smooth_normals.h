#pragma once

#include "geometry/repair.h"

namespace sinew {

/// An edge is drawn sharp if the normals on its two sides have a smaller cosine than this.
inline constexpr double kCreaseCosine = 0.4;

/// The normals that a mesh is shaded with at rest.
class SmoothNormals {
 public:
  explicit SmoothNormals(const Mesh& mesh);

  /// At a point on one of the mesh's triangles. It is zero if that has no area.
  Vec3d at(int triangle, const Vec3d& point) const;

 private:
  RepairedMesh repaired_;
  std::vector<int> repaired_triangles_;  ///< For each of the mesh's own, or −1.
  std::vector<Vec3d> corners_;           ///< Three for each repaired triangle.
};

}  // namespace sinew
