#pragma once

#include "math/vec.h"

namespace sinew {

/// The fold along an edge from a to b, between a triangle with its far corner at `tip` and one with
/// its far corner at `wing`. Points are given from a.
template <class T>
struct Hinge {
  T angle;  ///< Zero if flat, and positive if the wing rises towards the first triangle's normal.
  Vec3<T> by_a, by_b, by_tip, by_wing;  ///< Its gradient.

  /// `least_area` keeps the gradient finite when a triangle is crushed. It is twice the area, like a cross
  /// product.
  static SINEW_FN Hinge of(const Vec3<T>& b, const Vec3<T>& tip, const Vec3<T>& wing, T least_area) {
    const Vec3<T> own = cross(b, tip);
    const Vec3<T> other = cross(wing, b);
    const T inverse_own = inverse_sqrt(squared_length(own) + kTiny);
    const T inverse_other = inverse_sqrt(squared_length(other) + kTiny);
    const T inverse_length = inverse_sqrt(squared_length(b) + kTiny);
    const T edge = squared_length(b) * inverse_length;
    const Vec3<T> normal = own * inverse_own;
    const Vec3<T> other_normal = other * inverse_other;
    const T sine = dot(normal, wing) * (edge * inverse_other);
    const T ceiling = T(1) / (least_area + 1e-18F);

    const Vec3<T> by_tip = normal * (edge * min(inverse_own, ceiling));
    const Vec3<T> by_wing = other_normal * (edge * min(inverse_other, ceiling));
    const Vec3<T> along = b * inverse_length;
    const Vec3<T> by_b =
        by_tip * (-dot(tip, along) * inverse_length) - by_wing * (dot(wing, along) * inverse_length);
    return {2.0F * atan(sine / max(1.0F + dot(normal, other_normal), T(1e-7F))), -(by_b + by_tip + by_wing),
            by_b, by_tip, by_wing};
  }
};

}  // namespace sinew
