#pragma once

#include <array>
#include <optional>

#include "sinew/vectors.h"

namespace sinew {

/// The multiple of `along` at which a line meets a triangle. Grazing an edge counts.
inline std::optional<double> line_crossing(const Vec3d& from, const Vec3d& along,
                                           const std::array<Vec3d, 3>& corners) {
  const Vec3d a = corners[0] - from;
  const Vec3d b = corners[1] - from;
  const Vec3d c = corners[2] - from;
  const Vec3d sides{dot(along, cross(b, c)), dot(along, cross(c, a)), dot(along, cross(a, b))};
  const double total = sides.x + sides.y + sides.z;
  const bool is_coplanar =
      square(total) <= 1e-18 * squared_length(along) * squared_length(cross(b - a, c - a));
  if (is_coplanar || smallest(sides / total) < -1e-9) return std::nullopt;
  return dot(a, cross(b, c)) / total;
}

}  // namespace sinew
