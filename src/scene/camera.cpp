#include "scene/camera.h"

namespace sinew {
namespace {

/// A collider that is this many times larger than the bodies is background, and is left out of the framing.
constexpr double kRoomSize = 10;

/// A collider's bounds in its own frame. There are none for a plane, or if their diagonal exceeds
/// `too_large`.
std::optional<Bounds<double>> collider_box(const Shape& shape, const std::vector<Vec3d>& vertices,
                                           double too_large) {
  Bounds<double> box{shape.size / -2, shape.size / 2};
  if (shape.kind == Shape::Kind::mesh)
    box = vertices.empty() ? shape.mesh.bounds() : Mesh{vertices, shape.mesh.triangles}.bounds();
  if (shape.kind == Shape::Kind::plane || length(box.size()) > too_large) return std::nullopt;
  return box;
}

/// The times at which to sample a motion for framing: evenly through the run, and at each key.
std::vector<double> sample_times(const Scene& scene, const Keyframes& motion, double until = DBL_MAX) {
  constexpr int kSteps = 16;
  const double end = min(scene.frames / scene.fps, until);
  std::vector<double> times;
  for (int k = 0; k <= kSteps; ++k) times.push_back(end * k / kSteps);
  for (const Key& key : motion.keys) times.push_back(min(key.time, end));
  return times;
}

/// Adds the paths of pinned particles to `bounds`. A body with only one pin is dragged along whole.
void add_what_pins_move(const Scene& scene, const Body& body, const Bounds<double>& whole,
                        Bounds<double>& bounds) {
  for (const Pin& pin : body.pins) {
    const std::vector<int> particles = body.particles_in(pin.box, pin.stencil);
    if (pin.motion.keys.empty() || particles.empty()) continue;
    Bounds<double> held;
    for (const int i : particles) held.add(body.rest_position(i));
    const Vec3d pivot = pin.pivot.value_or(held.centre());
    for (const double time : sample_times(scene, pin.motion, pin.until)) {
      const Pose pose = pin.motion.moved({.position = pivot}, time);
      for (const Vec3d& corner : corners_of(held)) bounds.add(pose(corner - pivot));
      const Vec3d way = pose(held.centre() - pivot) - held.centre();
      if (body.pins.size() == 1) bounds.add(Bounds<double>{whole.low + way, whole.high + way});
    }
  }
}

}  // namespace

std::array<Vec3d, 8> corners_of(const Bounds<double>& box) {
  std::array<Vec3d, 8> corners{};
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis)
      corners[corner][axis] = (corner >> axis & 1) != 0 ? box.high[axis] : box.low[axis];
  }
  return corners;
}

Bounds<double> bounds_of(const Scene& scene, const Snapshot& snapshot) {
  Bounds<double> bounds;
  for (const BodySnapshot& body : snapshot.bodies) {
    for (const Vec3f& vertex : body.surface) bounds.add(as<double>(vertex));
  }
  const double too_large = kRoomSize * length(bounds.size());
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    const auto box = collider_box(scene.colliders[k].shape, snapshot.collider_vertices[k], too_large);
    if (!box) continue;
    for (const Vec3d& corner : corners_of(*box)) bounds.add(snapshot.colliders[k](corner));
  }
  return bounds;
}

Camera Camera::at(const Viewpoint& viewpoint) {
  const Vec3d back = viewpoint.position - viewpoint.target;
  return {viewpoint.target, length(back), std::atan2(back.x, back.z),
          std::atan2(back.y, std::hypot(back.x, back.z))};
}

Camera Camera::for_scene(const Scene& scene, std::span<const Body> bodies) {
  if (scene.camera) return at(*scene.camera);
  Bounds<double> bounds;
  for (const Body& body : bodies) {
    Bounds<double> own;
    for (const Vec3d& vertex : body.at_start(body.surface.vertices)) own.add(vertex);
    bounds.add(own);
    add_what_pins_move(scene, body, own, bounds);
  }
  const double too_large = kRoomSize * length(bounds.size());
  for (const ColliderDescription& collider : scene.colliders) {
    for (const double time : sample_times(scene, collider.motion)) {
      const auto box = collider_box(
          collider.shape, collider.animation ? collider.animation->vertices_at(time) : std::vector<Vec3d>(),
          too_large);
      if (!box) break;
      for (const Vec3d& corner : corners_of(*box))
        bounds.add(collider.motion.moved(collider.pose, time)(corner));
      if (collider.motion.keys.empty() && !collider.animation) break;
    }
  }
  for (const ColliderDescription& collider : scene.colliders) {
    const Vec3d normal = collider.pose.rotation * collider.shape.size;
    if (collider.shape.kind != Shape::Kind::plane || dot(normal, scene.gravity) >= 0) continue;
    bounds.add(collider.pose.position + across(bounds.centre() - collider.pose.position, normal));
  }
  return {bounds.centre(), 0.55 * length(bounds.size()) / kSlope};
}

void Camera::take_in(const Bounds<double>& bounds, double aspect) {
  constexpr double kFill = 0.9;  // The largest fraction of the picture that the box may span.
  for (const Vec3d& corner : corners_of(bounds)) {
    const Vec3d seen = transposed(axes()) * (corner - target);
    distance = max(distance, seen.z + max(abs(seen.x) / aspect, abs(seen.y)) / (kFill * kSlope));
  }
}

void Camera::orbit(double right, double up) {
  constexpr double kRadiansPerHalfHeight = 2;
  yaw -= right * kRadiansPerHalfHeight;
  pitch = clamp(pitch - up * kRadiansPerHalfHeight, -std::numbers::pi / 2, std::numbers::pi / 2);
}

}  // namespace sinew
