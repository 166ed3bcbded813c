#pragma once

#include <span>

#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Looks at a target from a distance, with y up.
struct Camera {
  static constexpr double kSlope = 0.3;  ///< The tangent of half the vertical field of view.
  Vec3d target{};
  double distance = 1;
  double yaw = 0.5;  ///< In radians, like the pitch.
  double pitch = 0.33;

  /// The scene's own camera, or else one that takes in the bodies, the colliders, where keys move them, and
  /// the floor beneath.
  static Camera for_scene(const Scene& scene, std::span<const Body> bodies);
  static Camera at(const Viewpoint& viewpoint);

  /// Right, up, and back towards the eye.
  Mat3d axes() const { return rotation_from_degrees(Vec3d{-pitch, yaw, 0} / kRadiansPerDegree); }
  Vec3d eye() const { return target + axes().z * distance; }
  Viewpoint viewpoint() const { return {eye(), target}; }

  /// The ray from the eye through a point of the picture, which is given from the centre in half heights. The
  /// ray is scaled to a depth of 1.
  Vec3d ray(double right, double up) const { return axes() * Vec3d{right * kSlope, up * kSlope, -1}; }

  bool operator==(const Camera&) const = default;
  /// Steps back, if that is needed to see all of a box. `aspect` is the picture's width over its height.
  void take_in(const Bounds<double>& bounds, double aspect);
  void orbit(double right, double up);
  void pan(double right, double up) { target -= axes() * Vec3d{right, up, 0} * (kSlope * distance); }
  void zoom(double notches) { distance = clamp(distance * std::pow(0.88, notches), 1e-6, 1e7); }
};

/// The bounds of the bodies, and of the colliders that are not far larger than those.
Bounds<double> bounds_of(const Scene& scene, const Snapshot& snapshot);

/// The sun's frame. Its z axis points towards the sun.
inline Mat3d sun_axes() { return rotation_from_degrees({-52, -28, 0}); }

std::array<Vec3d, 8> corners_of(const Bounds<double>& box);

}  // namespace sinew
