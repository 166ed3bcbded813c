#pragma once

#include "math/lanes.h"
#include "sinew/matrices.h"

namespace sinew {

/// A point's signed distance from a surface, positive outside, and the surface's normal there.
template <class T>
struct Clearance {
  T distance;
  Vec3<T> normal;
};

/// A surface element: a small, curved rectangle of a solid's true surface, which one particle carries.
///
/// A particle on a smooth part has one. Elsewhere it has a few *faces*, which bound a convex piece of the
/// solid between them, and then *edges* and *tips*, which have no width.
template <class T>
struct Surfel {
  static constexpr int kComponents = 15;

  /// The `cone` of a face that only bounds the solid, because another particle carries it.
  static constexpr float kBorrowed = 2;

  Vec3<T> point;  ///< The surfel's centre, relative to the particle.
  Vec3<T> normal;
  Vec3<T> u;  ///< A unit vector along one side.
  T half_u, half_v;
  T curvature_u, curvature_v;  ///< Positive where it is convex.
  T cone;   ///< Contact acts only in directions whose cosine with `normal` is above about this.
  T cover;  ///< How far from its middle a face is the true surface. Negative if it is not a face.

  SINEW_FN T& component(int k) {
    return k < 3     ? point[k]
           : k < 6   ? normal[k - 3]
           : k < 9   ? u[k - 6]
           : k == 9  ? half_u
           : k == 10 ? half_v
           : k == 11 ? curvature_u
           : k == 12 ? curvature_v
           : k == 13 ? cone
                     : cover;
  }

  /// Returns a surfel that makes no contact and does not bound the solid.
  static SINEW_FN Surfel none() { return {Vec3<T>::zero(), {0, 0, 1}, {1, 0, 0}, 0, 0, 0, 0, kBorrowed, -1}; }

  SINEW_FN Vec3<T> v() const { return cross(normal, u); }

  SINEW_FN Vec3<T> at(T along_u, T along_v) const {
    return point + u * along_u + v() * along_v -
           normal * (0.5F * (curvature_u * square(along_u) + curvature_v * square(along_v)));
  }

  /// Bounds how far the surfel reaches from its particle, along a unit vector.
  SINEW_FN T extent_along(const Vec3<T>& direction) const {
    const T facing = dot(normal, direction);
    const auto side = [&](const Vec3<T>& axis, T half, T curvature) SINEW_INLINE_LAMBDA {
      return half * (abs(dot(axis, direction)) + max(-0.5F * facing * curvature * half, T(0)));
    };
    return dot(point, direction) + side(u, half_u, curvature_u) + side(v(), half_v, curvature_v);
  }

  /// Estimates a point's signed distance from the paraboloid that the surfel is a part of.
  SINEW_FN Clearance<T> clearance(const Vec3<T>& place) const {
    const Vec3<T> offset = place - point;
    const T along_u = dot(offset, u);
    const T along_v = dot(offset, v());
    const Vec3<T> slope = u * (curvature_u * along_u) + v() * (curvature_v * along_v);
    const T cosine = inverse_sqrt(1.0F + squared_length(slope));
    return {(dot(offset, normal) + 0.5F * dot(slope, offset)) * cosine, (normal + slope) * cosine};
  }

  SINEW_FN Sym3<T> curvature() const { return outer(u) * curvature_u + outer(v()) * curvature_v; }

  /// Returns the surfel mapped by a deformation gradient, which must not be inverted.
  SINEW_FN Surfel deformed(const Mat3<T>& f) const {
    const Vec3<T> new_u = f * u;
    const Vec3<T> area = cross(new_u, f * v());
    const T per_u = inverse_sqrt(squared_length(new_u) + 1e-12F);
    const T per_area = inverse_sqrt(squared_length(area) + 1e-12F);
    const T per_v = per_area / per_u;
    return {f * point,
            area * per_area,
            new_u * per_u,
            half_u / per_u,
            half_v / per_v,
            curvature_u * min(square(per_u), T(4)),
            curvature_v * min(square(per_v), T(4)),
            cone,
            cover / min(per_u, per_v)};
  }
};

/// The most faces, and the most surfels of all kinds, that one particle has.
inline constexpr int kMostFaces = 6;
inline constexpr int kMostSurfels = 14;

}  // namespace sinew
