#include "geometry/smooth_normals.h"

#include "base/groups.h"
#include "geometry/distance.h"

namespace sinew {

SmoothNormals::SmoothNormals(const Mesh& mesh)
    : repaired_(repair(mesh)), repaired_triangles_(mesh.triangles.size(), -1) {
  const std::vector<Triangle>& triangles = repaired_.mesh.triangles;
  std::vector<Vec3d> areas;
  for (const Triangle& t : triangles) {
    repaired_triangles_[repaired_.source_triangle[areas.size()]] = static_cast<int>(areas.size());
    areas.push_back(repaired_.mesh.area_vector(t));
  }
  const auto vertex_of = [&](int corner) { return triangles[corner / 3][corner % 3]; };
  const Groups around(static_cast<int>(repaired_.mesh.vertices.size()), 3 * triangles.size(), vertex_of);
  for (int corner = 0; corner < 3 * std::ssize(triangles); ++corner) {
    Vec3d sum{};
    for (const int other : around[vertex_of(corner)]) {
      if (dot(normalized(areas[corner / 3]), normalized(areas[other / 3])) > kCreaseCosine)
        sum += areas[other / 3];
    }
    corners_.push_back(normalized(sum));
  }
}

Vec3d SmoothNormals::at(int triangle, const Vec3d& point) const {
  const int t = repaired_triangles_[triangle];
  if (t < 0) return {};
  const auto [a, b, c] = repaired_.mesh.corners(repaired_.mesh.triangles[t]);
  return normalized(Mat3d{corners_[3 * t], corners_[3 * t + 1], corners_[3 * t + 2]} *
                    nearest_on_triangle(point, a, b, c));
}

}  // namespace sinew
