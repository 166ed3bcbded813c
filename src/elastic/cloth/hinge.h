#pragma once

#include "sinew/vectors.h"

namespace sinew {

template <class T>
struct Facing {
  Vec3<T> normal;
  T inverse_size;  ///< One over twice the area.

  static SINEW_FN Facing of(const Vec3<T>& first_edge, const Vec3<T>& second_edge) {
    const Vec3<T> product = cross(first_edge, second_edge);
    const T inverse_size = inverse_sqrt(squared_length(product) + kTiny);
    return {product * inverse_size, inverse_size};
  }
};

/// The fold along an edge from a to b, between a triangle whose far corner is `tip` and a neighbour whose far
/// corner is `wing`. The tip and the wing change the dihedral angle by moving along their triangles' normals,
/// and the ends of the edge take the reaction as a lever's supports would.
template <class T>
struct Hinge {
  T angle;  ///< Zero if flat, and positive if the wing rises towards the triangle's normal.
  T by_tip;
  Vec3<T> by_wing;
  T tip_along, wing_along;  ///< Where each far corner projects onto the edge, from 0 at a to 1 at b.

  /// Points are relative to a, and `volume` is (b × tip) · wing. A ceiling on Facing::inverse_size keeps the
  /// gradient finite when a triangle is crushed.
  static SINEW_FN Hinge of(const Facing<T>& own, const Vec3<T>& b, const Vec3<T>& tip, const Vec3<T>& wing,
                           T volume, T ceiling) {
    const auto other = Facing<T>::of(wing, b);
    const T inverse_length = inverse_sqrt(squared_length(b) + kTiny);
    const T edge = squared_length(b) * inverse_length;
    const T sine = volume * own.inverse_size * (edge * other.inverse_size);
    return {2.0F * atan(sine / max(1.0F + dot(own.normal, other.normal), T(1e-7F))),
            edge * min(own.inverse_size, ceiling), other.normal * (edge * min(other.inverse_size, ceiling)),
            dot(tip, b) * square(inverse_length), dot(wing, b) * square(inverse_length)};
  }
};

}  // namespace sinew
