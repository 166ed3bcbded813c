#include "scene/assemble.h"

#include "base/error.h"
#include "geometry/primitives.h"
#include "geometry/refine.h"

namespace sinew {
namespace {

RepairedMesh repair_checked(const Mesh& mesh) {
  RepairedMesh shape = repair(mesh);
  const double extent = largest(shape.mesh.bounds().size());
  if (shape.mesh.triangles.empty() || extent < 1e-6 || extent > 1e6) {
    throw InputError("the shape must be from 1e-6 to 1e6 m across; set \"scale\"");
  }
  return shape;
}

Body assemble_solid(const BodyDescription& description) {
  const RepairedMesh shape = repair_checked(description.shape.triangles(DBL_MAX));
  Body body{description,
            description.spacing.value_or(spacing_for(shape.mesh, description.particles.value_or(5000)))};
  body.voxels = voxelize(shape, body.spacing);
  body.pieces = body.voxels.pieces;
  body.surface = description.shape.triangles(body.spacing);
  return body;
}

/// A mesh keeps its own triangles unless finer ones are asked for.
Mesh cloth_surface(const BodyDescription& description) {
  constexpr double kMostParticles = 4e6;
  const Shape& shape = description.shape;
  const bool is_mesh = shape.kind == Shape::Kind::mesh;
  if (is_mesh && !description.spacing && !description.particles) return shape.mesh;
  const Mesh plain = shape.triangles(DBL_MAX);
  const double spacing =
      description.spacing.value_or(std::sqrt(plain.area() / description.particles.value_or(2500)));
  const double particles =
      max(plain.area() / square(spacing), square(largest(plain.bounds().size()) / spacing) / 100);
  if (particles > kMostParticles) {
    throw InputError("a spacing of {:g} m needs about {:.2g} particles, and the limit for cloth is {:.0f}",
                     spacing, particles, kMostParticles);
  }
  if (is_mesh) return refined(shape.mesh, 1.8 * spacing);
  const auto cells = [&](double span) { return max(1, static_cast<int>(std::lround(span / spacing))); };
  if (shape.kind == Shape::Kind::sheet)
    return sheet_mesh(shape.size.x, shape.size.z, cells(shape.size.x), cells(shape.size.z));
  if (shape.kind == Shape::Kind::sphere) return sphere_mesh(shape.size.x / 2, cells(0.75 * shape.size.x));
  return box_mesh(shape.size, {cells(shape.size.x), cells(shape.size.y), cells(shape.size.z)});
}

Body assemble_cloth(const BodyDescription& description) {
  Body body{description};
  body.surface = cloth_surface(description);
  RepairedMesh shape = repair_checked(body.surface);
  body.pieces = shape.pieces;
  body.shell = std::move(shape.mesh);
  body.particles = std::move(shape.welded);
  body.spacing = std::sqrt(2 * body.shell.area() / static_cast<double>(body.shell.triangles.size()));
  if (body.spacing < 1e-6) throw InputError("the triangles are less than 1e-6 m across; set \"scale\"");
  body.areas.resize(body.count());
  for (const Triangle& triangle : body.shell.triangles) {
    for (const int i : triangle) body.areas[i] += length(body.shell.area_vector(triangle)) / 3;
  }
  for (double& area : body.areas) area = max(area, 1e-4 * square(body.spacing));
  return body;
}

/// A collider as a body that one pin holds whole.
Body assemble_obstacle(const ColliderDescription& collider) {
  Body body;
  body.kind = collider.shape.is_convex() ? BodyKind::convex_collider : BodyKind::mesh_collider;
  body.pose = collider.pose;
  body.friction = collider.friction;
  body.pins = {{.motion = collider.motion, .pivot = collider.pose.position}};
  if (collider.shape.kind == Shape::Kind::sphere) {
    body.shell.vertices = {{}};
    body.sphere_radius = collider.shape.size.x / 2;
  } else {
    body.shell = repair_checked(collider.shape.triangles(DBL_MAX)).mesh;
  }
  return body;
}

template <class Assemble>
Body assemble_at(const std::string& place, Assemble assemble) {
  try {
    return assemble();
  } catch (const InputError& error) {
    throw InputError("{}: {}", place, error.what());
  }
}

}  // namespace

std::vector<Body> assemble_bodies(const Scene& scene) {
  std::vector<Body> bodies;
  double finest = DBL_MAX;
  for (const BodyDescription& body : scene.bodies) {
    bodies.push_back(assemble_at(fmt::format("{}: bodies[{}]", scene.source, bodies.size()), [&] {
      return body.is_cloth() ? assemble_cloth(body) : assemble_solid(body);
    }));
    finest = min(finest, bodies.back().spacing);
  }
  const bool has_cloth = std::ranges::any_of(bodies, &Body::is_cloth);
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    const Shape& shape = scene.colliders[k].shape;
    // Only cloth has triangles that a corner or a bulge could poke through.
    if (shape.kind == Shape::Kind::plane || (shape.is_convex() && !has_cloth)) continue;
    const std::string name = fmt::format("colliders[{}]", k);
    bodies.push_back(
        assemble_at(scene.source + ": " + name, [&] { return assemble_obstacle(scene.colliders[k]); }));
    bodies.back().name = name;
    bodies.back().spacing = finest;
  }
  return bodies;
}

std::vector<Collider> assemble_colliders(const Scene& scene) {
  std::vector<Collider> colliders;
  for (const ColliderDescription& description : scene.colliders) {
    if (description.shape.is_convex()) colliders.push_back(convex_collider(description));
  }
  return colliders;
}

Collider convex_collider(const ColliderDescription& description) {
  const Vec3f size = as<float>(description.shape.size);
  ConvexShape shape;
  if (description.shape.kind == Shape::Kind::plane) shape = {.is_plane = true, .normal = size};
  if (description.shape.kind == Shape::Kind::box) shape.half_size = size / 2;
  if (description.shape.kind == Shape::Kind::sphere) shape.radius = size.x / 2;
  return {shape, description.pose, description.motion, description.friction};
}

}  // namespace sinew
