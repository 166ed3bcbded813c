#pragma once

#include <array>
#include <vector>

#include "geometry/bounds.h"

namespace sinew {

using Triangle = std::array<int, 3>;
using Tet = std::array<int, 4>;

using Uv = std::array<float, 2>;

struct Mesh {
  std::vector<Vec3d> vertices;
  std::vector<Triangle> triangles;
  std::vector<Tet> tets;               ///< If there are any, the triangles are their boundary.
  std::vector<std::array<Uv, 3>> uvs;  ///< For the corners of each triangle, or empty.

  /// Finds the boundary, and leaves out repeated tetrahedra and unused vertices.
  static Mesh of_tets(const std::vector<Vec3d>& vertices, std::vector<Tet> tets);

  std::array<Vec3d, 3> corners(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }

  /// Along the normal, and as long as the triangle's area.
  Vec3d area_vector(const Triangle& t) const {
    const auto [a, b, c] = corners(t);
    return cross(b - a, c - a) * 0.5;
  }

  /// Signed.
  double volume_of(const Tet& t) const {
    const auto [a, b, c] = corners({t[1], t[2], t[3]});
    return dot(a - vertices[t[0]], cross(b - a, c - a)) / 6;
  }

  /// Of the vertices that triangles use.
  Bounds<double> bounds() const;
  double area() const;

  /// Signed. If the mesh is open, its holes are capped by cones to its centre.
  double volume() const;

  Mesh scaled(const Vec3d& factors) const;

  /// The texture coordinates at a point in the plane of a triangle.
  Uv uv_at(int triangle, const Vec3d& point) const;
};

}  // namespace sinew
