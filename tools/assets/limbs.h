// Smooth shapes, from cones that blend into each other.
#pragma once

#include <map>

#include "geometry/distance.h"
#include "sinew/geometry.h"

namespace sinew {

/// A cone with round ends.
struct Limb {
  Vec3d from, to;
  double from_radius, to_radius;
  double blend;  ///< The width of the fillet where it meets the limbs before it.

  double distance(const Vec3d& point) const {
    const double along = nearest_on_segment(point, from, to);
    return length(point - from - (to - from) * along) - std::lerp(from_radius, to_radius, along);
  }
};

/// Negative inside. The figure is mirrored in x.
inline double distance_to(const std::vector<Limb>& limbs, Vec3d point) {
  point.x = std::hypot(point.x, 0.004);
  double distance = 1;
  for (const Limb& limb : limbs) {
    const double own = limb.distance(point);
    distance = min(distance, own) - square(max(limb.blend - abs(distance - own), 0.0)) / (4 * limb.blend);
  }
  return distance;
}

/// Surface nets: a vertex in each cell that the surface passes, and a quad across each edge that it cuts.
inline Mesh surface_of(const std::vector<Limb>& limbs, double cell) {
  const auto field = [&](const Vec3d& point) { return distance_to(limbs, point); };
  const auto place = [&](const Vec3i& at) { return as<double>(at) * cell; };
  Mesh mesh;
  std::map<std::array<int, 3>, int> numbered;
  const auto vertex = [&](const Vec3i& at) {
    const auto [entry, is_new] = numbered.try_emplace({at.x, at.y, at.z}, mesh.vertices.size());
    if (!is_new) return entry->second;
    Vec3d point = place(at) + Vec3d::all(cell / 2);
    for (int round = 0; round < 4; ++round) {
      Vec3d slope{};
      for (int k = 0; k < 3; ++k)
        slope[k] =
            field(point + Mat3d::identity(0.1 * cell)[k]) - field(point - Mat3d::identity(0.1 * cell)[k]);
      point -= normalized(slope) * field(point);
    }
    mesh.vertices.push_back(point);
    return entry->second;
  };
  double reach = 0;
  for (const Limb& limb : limbs)
    reach = max(reach, max(length(limb.from), length(limb.to)) + 2 * max(limb.from_radius, limb.to_radius));
  const int side = 2 * static_cast<int>(reach / cell);
  for (int number = 0; number < side * side * side; ++number) {
    const Vec3i at = Vec3i{number % side, number / side % side, number / side / side} - Vec3i::all(side / 2);
    const double here = field(place(at));
    for (int axis = 0; axis < 3 && abs(here) < 3 * cell; ++axis) {
      const Mat3<int> steps = Mat3<int>::identity();
      if ((here < 0) == (field(place(at + steps[axis])) < 0)) continue;
      const Vec3i u = steps[(axis + (here < 0 ? 1 : 2)) % 3];
      const Vec3i v = steps[(axis + (here < 0 ? 2 : 1)) % 3];
      mesh.triangles.push_back({vertex(at - u - v), vertex(at - v), vertex(at)});
      mesh.triangles.push_back({vertex(at - u - v), vertex(at), vertex(at - u)});
    }
  }
  return mesh;
}

}  // namespace sinew
