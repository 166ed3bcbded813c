#pragma once

#include <numbers>

#include "math/mat.h"

namespace sinew {

inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

/// About x, then y, then z.
inline Mat3d rotation_from_degrees(const Vec3d& degrees) {
  const Vec3d a = degrees * kRadiansPerDegree;
  const Vec3d c{std::cos(a.x), std::cos(a.y), std::cos(a.z)};
  const Vec3d s{std::sin(a.x), std::sin(a.y), std::sin(a.z)};
  return Mat3d{{c.z, s.z, 0}, {-s.z, c.z, 0}, {0, 0, 1}} * Mat3d{{c.y, 0, -s.y}, {0, 1, 0}, {s.y, 0, c.y}} *
         Mat3d{{1, 0, 0}, {0, c.x, s.x}, {0, -s.x, c.x}};
}

/// A rotation followed by a translation.
struct Pose {
  Mat3d rotation = Mat3d::identity();
  Vec3d position{};

  Vec3d operator()(const Vec3d& point) const { return rotation * point + position; }
};

}  // namespace sinew
