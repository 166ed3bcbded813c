#include "render/camera.h"

namespace sinew {

Bounds<double> bounds_of(const Scene& scene, const Snapshot& snapshot) {
  Bounds<double> bounds;
  for (const BodySnapshot& body : snapshot.bodies) {
    for (const Vec3f& vertex : body.surface) bounds.add(as<double>(vertex));
  }
  const double too_large = 10 * length(bounds.size());
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    const Shape& shape = scene.colliders[k].shape;
    Bounds<double> box{shape.size / -2, shape.size / 2};
    if (shape.kind == Shape::Kind::mesh)
      box = scene.colliders[k].animation ? Mesh{snapshot.collider_vertices[k], shape.mesh.triangles}.bounds()
                                         : shape.mesh.bounds();
    if (shape.kind == Shape::Kind::plane || length(box.size()) > too_large) continue;
    for (int corner = 0; corner < 8; ++corner) {
      Vec3d point{};
      for (int axis = 0; axis < 3; ++axis)
        point[axis] = (corner >> axis & 1) != 0 ? box.high[axis] : box.low[axis];
      bounds.add(snapshot.colliders[k](point));
    }
  }
  return bounds;
}

Camera Camera::for_scene(const Scene& scene, const Snapshot& start) {
  if (scene.camera) {
    const Vec3d back = scene.camera->position - scene.camera->target;
    return {scene.camera->target, length(back), std::atan2(back.x, back.z),
            std::atan2(back.y, std::hypot(back.x, back.z))};
  }
  Bounds<double> bounds = bounds_of(scene, start);
  for (const ColliderDescription& collider : scene.colliders) {
    const Vec3d normal = collider.pose.rotation * collider.shape.size;
    if (collider.shape.kind != Shape::Kind::plane || dot(normal, scene.gravity) >= 0) continue;
    bounds.add(collider.pose.position + across(bounds.centre() - collider.pose.position, normal));
  }
  return {bounds.centre(), 0.55 * length(bounds.size()) / kSlope};
}

void Camera::orbit(double right, double up) {
  constexpr double kRadiansPerHalfHeight = 2;
  yaw -= right * kRadiansPerHalfHeight;
  pitch = clamp(pitch - up * kRadiansPerHalfHeight, -std::numbers::pi / 2, std::numbers::pi / 2);
}

}  // namespace sinew
