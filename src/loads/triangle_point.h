#pragma once

#include "geometry/distance.h"
#include "model/particles.h"
#include "sinew/geometry.h"

namespace sinew {

/// A point on a triangle of particles, which goes where they go.
struct TrianglePoint {
  int corners[3];
  Vec3f weights;

  /// Returns the closest point to `point` on one triangle of a mesh. The mesh's vertices are the particles
  /// from `first` on.
  static TrianglePoint under(const Vec3d& point, const Mesh& mesh, int triangle, int first) {
    const Triangle& t = mesh.triangles[triangle];
    const auto [a, b, c] = mesh.corners(t);
    return {{first + t[0], first + t[1], first + t[2]}, as<float>(nearest_on_triangle(point, a, b, c))};
  }

  SINEW_FN Vec3f mix(Records<Vec3f> values) const {
    return values[corners[0]] * weights.x + values[corners[1]] * weights.y + values[corners[2]] * weights.z;
  }

  /// The triangle's axes after a part of the move. The last is its normal.
  SINEW_FN Mat3f axes(const State& state, Records<Vec3f> move, float part) const {
    const auto edge = [&](int k) SINEW_INLINE_LAMBDA {
      return state.offset(Lanes<float>{corners[0]}, corners[k]) +
             (move[corners[k]] - move[corners[0]]) * part;
    };
    return axes_of(edge(1), edge(2));
  }

  template <class T>
  static SINEW_FN Mat3<T> axes_of(const Vec3<T>& first_edge, const Vec3<T>& second_edge) {
    const Vec3<T> along = normalized(first_edge);
    const Vec3<T> normal = normalized(cross(along, second_edge));
    return {along, cross(normal, along), normal};
  }
};

}  // namespace sinew
