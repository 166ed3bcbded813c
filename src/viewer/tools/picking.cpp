#include "viewer/tools/picking.h"

#include "geometry/crossing.h"

namespace sinew {
namespace {

/// The mesh of collider `k` in a snapshot, in world space.
Mesh collider_mesh(const Scene& scene, const Snapshot& snapshot, int k) {
  Mesh mesh = scene.colliders[k].shape.triangles(DBL_MAX);
  if (scene.colliders[k].animation) mesh.vertices = snapshot.collider_vertices[k];
  for (Vec3d& vertex : mesh.vertices) vertex = snapshot.colliders[k](vertex);
  return mesh;
}

template <class Point>
double depth_of_hit(const Vec3d& eye, const Vec3d& ray, const std::vector<Point>& vertices,
                    const std::vector<Triangle>& triangles) {
  double nearest = DBL_MAX;
  for (const auto& [i, j, k] : triangles) {
    const auto depth =
        line_crossing(eye, ray, {as<double>(vertices[i]), as<double>(vertices[j]), as<double>(vertices[k])});
    if (depth && *depth > 0) nearest = min(nearest, *depth);
  }
  return nearest;
}

}  // namespace

std::optional<BodyHit> pick_body(Workspace& space, ImVec2 pointer) {
  const Vec3d eye = space.viewport.camera.eye(), ray = space.viewport.ray_through(pointer);
  const std::span<const Body> bodies = space.session().bodies();
  BodyHit hit{-1, 0, DBL_MAX, {}};
  for (int b = 0; b < std::ssize(bodies); ++b) {
    const BodySnapshot& now = space.shown->bodies[b];
    if (const double depth = depth_of_hit(eye, ray, now.surface, now.triangles(bodies[b])); depth < hit.depth)
      hit = {b, 0, depth, {}};
  }
  if (hit.body < 0) return std::nullopt;
  const Vec3d point = eye + ray * hit.depth;
  const std::vector<Vec3d>& positions = space.shown->bodies[hit.body].positions;
  const auto nearest =
      std::ranges::min_element(positions, {}, [&](const Vec3d& at) { return squared_length(at - point); });
  return BodyHit{hit.body, static_cast<int>(nearest - positions.begin()), hit.depth, *nearest - point};
}

Object pick_object(Workspace& space) {
  const Scene& scene = space.session().scene();
  const Vec3d eye = space.viewport.camera.eye(), ray = space.viewport.ray_through(ImGui::GetIO().MousePos);
  const std::optional<BodyHit> hit = pick_body(space);
  Object object = hit ? Object{Object::Kind::body, scene.bodies[hit->body].entry} : Object{};
  double nearest = hit ? hit->depth : 4 * space.viewport.camera.distance;
  for (int k = 0; k < std::ssize(scene.colliders); ++k) {
    const Mesh mesh = collider_mesh(scene, *space.shown, k);
    double depth = depth_of_hit(eye, ray, mesh.vertices, mesh.triangles);
    if (const Shape& shape = scene.colliders[k].shape; shape.kind == Shape::Kind::plane) {
      const Pose& pose = space.shown->colliders[k];
      const Vec3d normal = pose.rotation * shape.size;
      if (dot(ray, normal) < 0) depth = dot(pose.position - eye, normal) / dot(ray, normal);
    }
    if (depth <= 0 || depth >= nearest) continue;
    nearest = depth;
    object = {Object::Kind::collider, k};
  }
  return object;
}

Bounds<double> bounds_of(Object object, const Scene& scene, const Snapshot& snapshot) {
  Bounds<double> bounds;
  if (!object.is_body()) {
    const Mesh mesh = collider_mesh(scene, snapshot, object.index);
    if (mesh.triangles.empty()) bounds.add(snapshot.colliders[object.index].position);
    bounds.add(mesh.bounds());
    return bounds;
  }
  for (size_t b = 0; b < scene.bodies.size(); ++b) {
    if (scene.bodies[b].entry != object.index) continue;
    for (const Vec3f& vertex : snapshot.bodies[b].surface) bounds.add(as<double>(vertex));
  }
  return bounds;
}

}  // namespace sinew
