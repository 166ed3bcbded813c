#include "scene/assemble.h"

#include "base/error.h"
#include "body/pins.h"

namespace sinew {
namespace {

Body assemble_body(const BodyDescription& description) {
  const RepairedMesh shape = repair(description.shape.triangles(DBL_MAX));
  const double extent = largest(shape.mesh.bounds().size());
  if (shape.mesh.triangles.empty() || extent < 1e-6 || extent > 1e6) {
    throw InputError("the shape must be from 1e-6 to 1e6 m across; set \"scale\"");
  }
  const double spacing = description.spacing.value_or(spacing_for(shape.mesh, description.particles));
  return {description, voxelize(shape, spacing), description.shape.triangles(spacing)};
}

}  // namespace

std::vector<Body> assemble_bodies(const Scene& scene) {
  std::vector<Body> bodies;
  for (const BodyDescription& description : scene.bodies) {
    try {
      bodies.push_back(assemble_body(description));
    } catch (const InputError& error) {
      throw InputError("{}: bodies[{}]: {}", scene.source, bodies.size(), error.what());
    }
  }
  return bodies;
}

std::vector<Collider> assemble_colliders(const Scene& scene) {
  std::vector<Collider> colliders;
  for (const ColliderDescription& description : scene.colliders) {
    const Vec3f size = as<float>(description.shape.size);
    ConvexShape shape;
    if (description.shape.kind == Shape::Kind::plane) shape = {.is_plane = true, .normal = size};
    if (description.shape.kind == Shape::Kind::box) shape.half_size = size / 2;
    if (description.shape.kind == Shape::Kind::sphere) shape.radius = size.x / 2;
    colliders.push_back({shape, description.pose, description.motion, description.friction});
  }
  return colliders;
}

std::vector<std::string> find_oddities(const Scene& scene, const std::vector<Body>& bodies) {
  std::vector<std::string> warnings = scene.warnings;
  const std::vector<Collider> colliders = assemble_colliders(scene);
  for (size_t b = 0; b < bodies.size(); ++b) {
    const Body& body = bodies[b];
    const std::string place = fmt::format("{}: bodies[{}]", scene.source, b);
    for (size_t k = 0; k < body.pins.size(); ++k) {
      if (particles_in(body, body.pins[k]).empty())
        warnings.push_back(fmt::format("{}.pins[{}]: its box holds no particle", place, k));
    }
    for (size_t k = 0; k < colliders.size(); ++k) {
      double depth = 0;
      for (int i = 0; i < body.count(); ++i)
        depth = max(depth, -colliders[k].distance_at_start(body.rest_position(i)));
      if (depth > 0)
        warnings.push_back(fmt::format("{}: starts {:.3g} m inside colliders[{}]", place, depth, k));
    }
    if (scene.solver.is_static() && body.pins.empty() && colliders.empty() && length(scene.gravity) > 0) {
      warnings.push_back(place + ": nothing holds it against gravity, so it has no static solution");
    }
  }
  return warnings;
}

}  // namespace sinew
