#pragma once

#include "contact/blade_faces.h"
#include "geometry/surfel.h"

namespace sinew {

/// The clearance of a point that no face of a blade is near.
inline constexpr float kNoFace = 1e12F;

/// A convex shape in its own frame: a half-space, or a box with rounded edges, of which a sphere is one.
struct ConvexShape {
  bool is_plane = false;
  Vec3f normal{};
  Vec3f half_size{};
  float radius = 0;
  bool is_blade = false;  ///< A box with no thickness, whose faces push and whose edges do not.
  BladeFaces faces;       ///< A mesh blade has these in place of that box.

  SINEW_FN float curvature() const { return radius > 0 ? 1 / radius : 0; }

  template <class T>
  SINEW_FN Clearance<T> clearance(const Vec3<T>& point) const {
    if (is_plane) return {dot(point, as<T>(normal)), as<T>(normal)};
    if (is_blade) return over_blade(point, point);
    const Vec3<T> beyond = Vec3<T>{abs(point.x), abs(point.y), abs(point.z)} - as<T>(half_size);
    const Vec3<T> outside = max(beyond, Vec3<T>::zero());
    const T deepest = largest(beyond);
    const Vec3<T> nearest_face = select(
        beyond.y < deepest, select(beyond.x < deepest, Vec3<T>{0, 0, 1}, Vec3<T>{1, 0, 0}), Vec3<T>{0, 1, 0});
    const Vec3<T> out = select(squared_length(outside) > 1e6F * kTiny, normalized(outside), nearest_face);
    return {dot(beyond, out) - radius,
            {copysign(out.x, point.x), copysign(out.y, point.y), copysign(out.z, point.z)}};
  }

  /// Finds the tangent plane that stops a point going from `start` to `end`, and returns the clearance of
  /// `end` over it. The plane is taken where the point's distance first falls to `level`, or else under
  /// `end`. The whole shape lies behind it, however thin the shape is and however fast the point goes.
  template <class T>
  SINEW_FN Clearance<T> obstacle(const Vec3<T>& start, const Vec3<T>& end, T level) const {
    if (is_blade) return over_blade(start, end);
    const Clearance<T> direct = clearance(end);
    if (is_plane) return direct;
    // Distance to a convex shape is convex along a line, so Newton's method never oversteps.
    const Vec3<T> path = end - start;
    Clearance<T> here = clearance(start);
    T time = 0;
    for (int round = 0;; ++round) {
      const T closing = -dot(here.normal, path);
      const T at_end = here.distance - closing * (1.0F - time);
      const Mask<T> hits = at_end < level && closing > T(0);
      if (round == 5 || !any(hits))
        return {select(hits, at_end, direct.distance), select(hits, here.normal, direct.normal)};
      time = select(hits, time + max(here.distance - level, T(0)) / closing, time);
      here = clearance(start + path * time);
    }
  }

 private:
  template <class T>
  SINEW_FN Clearance<T> over_blade(const Vec3<T>& start, const Vec3<T>& end) const {
    // Only kernels can read the faces, and the host never asks about a blade.
    if constexpr (!std::is_same_v<T, double>) {
      if (faces.inverse_spacing > 0) {
        const auto [face, offset] = faces.near(start);
        const T side = copysign(T(1), dot(face, start) - offset);
        return {select(squared_length(face) > T(0), (dot(face, end) - offset) * side, T(kNoFace)),
                face * side};
      }
    }
    const T side = copysign(T(1), start.y);
    return {select(abs(start.x) < T(half_size.x) && abs(start.z) < T(half_size.z), end.y * side, T(kNoFace)),
            {0, side, 0}};
  }
};

/// A collider during one step.
struct MovingCollider {
  ConvexShape shape;
  float friction;
  Mat3f rotation_before, rotation;
  Vec3f position_before, shift;
  bool has_keys;

  /// start() and end() give a point in the collider's own frame, before and after the step.
  template <class T>
  SINEW_FN Vec3<T> start(const Vec3<T>& position) const {
    return as<T>(transposed(rotation_before)) * (position - as<T>(position_before));
  }
  template <class T>
  SINEW_FN Vec3<T> end(const Vec3<T>& position, const Vec3<T>& move) const {
    return as<T>(transposed(rotation)) * (position - as<T>(position_before) + (move - as<T>(shift)));
  }

  /// Returns how far the collider's point at `local` moves in the step, in world axes.
  template <class T>
  SINEW_FN Vec3<T> motion(const Vec3<T>& local) const {
    return as<T>(rotation - rotation_before) * local + as<T>(shift);
  }
};

}  // namespace sinew
