#include "scene/oddities.h"

#include <fmt/core.h>

#include "geometry/edges.h"
#include "geometry/particle_finder.h"
#include "geometry/repair.h"
#include "geometry/triangle_tree.h"
#include "scene/assemble.h"
#include "scene/crack_warnings.h"
#include "scene/size_warnings.h"
#include "scene/thin_warnings.h"

namespace sinew {
namespace {

/// Where two surfaces cut each other, or a solid holds part of another body.
struct Intersection {
  int places = 0;
  Vec3d first{};

  void add(const Vec3d& place) {
    if (places++ == 0) first = place;
  }
};

Mesh in_world(const RestBody& body) {
  Mesh mesh = body.is_solid() ? body.surface : body.shell;
  mesh.vertices = body.at_start(std::move(mesh.vertices));
  return mesh;
}

/// Calls `report(a, b, tangle)` for each pair of bodies, with a ≤ b, that intersect at the start.
template <class Report>
void find_tangles(const std::vector<RestBody>& bodies, Report report) {
  std::vector<Mesh> meshes(bodies.size());
  std::ranges::transform(bodies, meshes.begin(), in_world);
  std::vector<Bounds<double>> bounds(bodies.size());
  std::ranges::transform(meshes, bounds.begin(), &Mesh::bounds);
  std::map<size_t, TriangleTree> trees;
  const auto pierce = [&](size_t a, size_t b, Intersection& tangle) {
    const TriangleTree& tree = trees.try_emplace(b, meshes[b]).first->second;
    if (bodies[a].is_solid() && bodies[b].is_solid()) {
      for (const Vec3d& point : bodies[a].start_positions()) {
        if (bounds[b].contains(point) && tree.contains(point)) tangle.add(point);
      }
      return;
    }
    for (const auto& [edge, tips] : edges_of(meshes[a].triangles)) {
      const auto [i, j] = edge;
      const Vec3d& from = meshes[a].vertices[i];
      const Vec3d& to = meshes[a].vertices[j];
      for (const auto& [time, triangle] : tree.crossings(from, to)) {
        const Triangle& corners = meshes[b].triangles[triangle];
        const bool is_neighbour =
            a == b && std::ranges::count(corners, i) + std::ranges::count(corners, j) > 0;
        if (!is_neighbour && min(time, 1 - time) > 1e-6) tangle.add(from + (to - from) * time);
      }
    }
  };
  for (size_t a = 0; a < bodies.size() && !bodies[a].is_collider(); ++a) {
    for (size_t b = bodies[a].is_cloth() && bodies[a].self_contact ? a : a + 1; b < bodies.size(); ++b) {
      if (bodies[b].kind == BodyKind::convex_collider || !bounds[a].overlaps(bounds[b])) continue;
      Intersection tangle;
      pierce(a, b, tangle);
      if (a != b) pierce(b, a, tangle);
      if (tangle.places > 0) report(a, b, tangle);
    }
  }
}

void warn_of_attachments(const Scene& scene, const Model& model, std::vector<std::string>& warnings) {
  constexpr double kFarthest = 4;  // In spacings.
  for (size_t k = 0; k < model.attachments().size(); ++k) {
    const Attachment& attachment = model.attachments()[k];
    const RestBody& first = model.bodies()[attachment.first];
    const RestBody& second = model.bodies()[attachment.second];
    const std::vector<int> tied = first.particles_in(attachment.box, attachment.stencil);
    const ParticleFinder finder(second.cloud);
    double farthest = 0;
    for (const int i : tied) {
      const Vec3d point = transposed(second.pose.rotation) * (first.rest_position(i) - second.pose.position);
      farthest = max(farthest, length(second.cloud.particles[finder.nearest(point)].position - point));
    }
    const std::string place = fmt::format("{}: attachments[{}]", scene.source, k);
    if (tied.empty())
      warnings.push_back(fmt::format("{}: its box holds no particle of \"{}\"", place, first.name));
    if (farthest > kFarthest * second.spacing)
      warnings.push_back(
          fmt::format("{}: ties particles that are up to {:.3g} m from \"{}\", which holds them only "
                      "loosely; make the box smaller",
                      place, farthest, second.name));
  }
}

}  // namespace

std::vector<std::string> find_oddities(const Scene& scene, const Model& model) {
  const std::vector<RestBody>& bodies = model.bodies();
  std::vector<std::string> warnings = scene.warnings;
  const auto place_of = [&](size_t b) { return scene.source + ": " + scene.bodies[b].place; };
  for (size_t b = 0; b < scene.bodies.size(); ++b) {
    const RestBody& body = bodies[b];
    const auto check_boxes = [&](const char* key, const auto& list) {
      for (size_t k = 0; k < list.size(); ++k) {
        if (body.particles_in(list[k].box, list[k].stencil).empty())
          warnings.push_back(fmt::format("{}.{}[{}]: its box holds no particle", place_of(b), key, k));
      }
    };
    check_boxes("pins", body.pins);
    check_boxes("regions", body.regions);
    check_boxes("forces", body.forces);
    if (const int parts = body.is_solid() ? body.cloud.count_pieces() : 1; parts > 1) {
      warnings.push_back(
          fmt::format("{}: is in {} parts that are more than {:.3g} m apart, and each moves by itself; a "
                      "larger \"weld\" or spacing would join them",
                      place_of(b), parts, body.weld * body.spacing));
    }
    for (size_t k = 0; k < scene.colliders.size(); ++k) {
      if (!scene.colliders[k].shape.is_convex() || scene.colliders[k].cuts) continue;
      const Collider collider = convex_collider(scene.colliders[k]);
      double depth = 0;
      for (const Vec3d& position : body.start_positions())
        depth = max(depth, -collider.distance_at(position));
      if (depth > 0)
        warnings.push_back(fmt::format("{}: starts {:.3g} m inside colliders[{}]", place_of(b), depth, k));
    }
    if (scene.solver.is_static() && body.pins.empty() && scene.colliders.empty() &&
        scene.attachments.empty() && length(scene.gravity) > 0) {
      warnings.push_back(place_of(b) + ": nothing holds it against gravity, so it has no static solution");
    }
  }
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    if (scene.colliders[k].cuts && is_thick_blade(as_blade(scene.colliders[k])))
      warnings.push_back(
          fmt::format("{}: colliders[{}]: is too thick for a blade, and will grind what it passes through",
                      scene.source, k));
  }
  find_tangles(bodies, [&](size_t a, size_t b, const Intersection& tangle) {
    const std::string other = a == b                    ? "itself"
                              : bodies[b].is_collider() ? bodies[b].name
                                                        : scene.bodies[b].place;
    warnings.push_back(
        fmt::format("{}: starts intersecting {} in {} places, the first at ({:.4g}, {:.4g}, {:.4g}); {}",
                    place_of(a), other, tangle.places, tangle.first.x, tangle.first.y, tangle.first.z,
                    bodies[a].is_cloth() && bodies[b].is_collider() && is_nearly_closed(bodies[b].shell)
                        ? "it is eased out, unless the collider goes right through it"
                        : "it may stay caught there"));
  });
  warn_of_attachments(scene, model, warnings);
  for (std::string& warning : find_parts_too_thin(scene, model)) warnings.push_back(std::move(warning));
  for (std::string& warning : find_colliders_too_large(scene, model)) warnings.push_back(std::move(warning));
  for (std::string& warning : find_doubtful_cracks(scene, model)) warnings.push_back(std::move(warning));
  return warnings;
}

}  // namespace sinew
