#include "scene/size_warnings.h"

#include <fmt/core.h>

namespace sinew {
namespace {

/// Contact is measured from a triangle's corners, or from the centre of a sphere or a box, in single
/// precision. Past this many times a body's detail_of(), friction comes out wrong and solves stall.
constexpr double kMostRatio = 1e4;

/// The length that a body's contact has to resolve.
double detail_of(const RestBody& body) {
  return body.is_cloth() ? body.radius_under(body, body.cloud.particles.front()) : body.spacing;
}

/// Returns the longest edge of a triangle that slants. One that lies across an axis has an exact height.
double longest_slanting_edge(const RestBody& collider) {
  const Mesh mesh{collider.at_start(collider.shell.vertices), collider.shell.triangles};
  double longest = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3d normal = normalized(mesh.area_vector(triangle));
    if (largest(max(normal, -normal)) > 1 - 1e-12) continue;
    const auto [a, b, c] = mesh.corners(triangle);
    longest = max(longest, max(length(b - a), max(length(c - b), length(a - c))));
  }
  return longest;
}

}  // namespace

std::vector<std::string> find_colliders_too_large(const Scene& scene, const Model& model) {
  std::vector<std::string> warnings;
  for (const RestBody& collider : std::span(model.bodies()).subspan(scene.bodies.size())) {
    const bool is_convex = collider.kind == BodyKind::convex_collider;
    const double size = is_convex
                            ? max(collider.sphere_radius, 0.5 * smallest(collider.shell.bounds().size()))
                            : longest_slanting_edge(collider);
    for (size_t b = 0; b < scene.bodies.size(); ++b) {
      const RestBody& body = model.bodies()[b];
      // Against a convex collider, surfels are laid once for a whole solve, and so rounding does not stall
      // it.
      if ((is_convex && !body.has_shell()) || size <= kMostRatio * detail_of(body)) continue;
      const double limit = kMostRatio * detail_of(body);
      warnings.push_back(
          fmt::format("{}: {}: is so large beside {} that their contact may be slow or wrong; {}",
                      scene.source, collider.name, scene.bodies[b].place,
                      is_convex ? fmt::format("use a plane, or a shape under {:.3g} m thick", 2 * limit)
                                : fmt::format("use a box, or triangles under {:.3g} m long", limit)));
      break;
    }
  }
  return warnings;
}

}  // namespace sinew
