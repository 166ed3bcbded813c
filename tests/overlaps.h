// How far drawn surfaces go into each other, by brute force. It shares no code with the simulator's contact.
#pragma once

#include "crossings.h"
#include "geometry/triangle_tree.h"

namespace sinew {

inline Mesh drawn(const Trial& trial, size_t b) {
  const BodySnapshot& now = trial.now.bodies[b];
  Mesh mesh{{}, now.broken ? now.broken->mesh.triangles : trial.simulation.bodies()[b].surface.triangles};
  for (const Vec3f& vertex : now.surface) mesh.vertices.push_back(as<double>(vertex));
  return mesh;
}

/// Whether an edge of one triangle lies in the plane of another, as far as single precision can tell. The two
/// can then touch, but not cross.
inline bool lies_flat_on(const Mesh& mesh, const Triangle& own, const Triangle& other) {
  const Vec3d normal = normalized(mesh.area_vector(other));
  return 2 <= std::ranges::count_if(mesh.corners(own), [&](const Vec3d& corner) {
           return abs(dot(corner - mesh.vertices[other[0]], normal)) < 1e-6 * length(corner);
         });
}

/// How often anything drawn passes through cloth. The flap of a tear may lie flat on cloth.
inline int count_showing_through(const Trial& trial) {
  Mesh all;
  std::vector<bool> is_cloth;
  std::vector<bool> is_flap;
  for (size_t b = 0; b < trial.now.bodies.size(); ++b) {
    const Body& body = trial.simulation.bodies()[b];
    if (body.is_cloth()) is_flap.resize(all.vertices.size() + body.count(), false);
    all = joined(all, drawn(trial, b));
    is_cloth.resize(all.vertices.size(), body.is_cloth());
    is_flap.resize(all.vertices.size(), body.is_cloth());
  }
  if (std::ranges::count(is_cloth, true) == 0) return 0;
  return count_crossings(all, [&](const Triangle& s, const Triangle& t) {
    if (!is_cloth[s[0]] || !is_cloth[t[0]]) return !is_cloth[s[0]] && !is_cloth[t[0]];
    const bool has_flap = is_flap[std::ranges::max(s)] || is_flap[std::ranges::max(t)];
    return has_flap && (lies_flat_on(all, s, t) || lies_flat_on(all, t, s));
  });
}

/// The deepest that a vertex of one solid is inside another, in the coarser one's spacings.
inline double deepest_overlap(const Trial& trial) {
  const std::span<const Body> bodies = trial.simulation.bodies();
  std::vector<Mesh> meshes;
  std::vector<Bounds<double>> bounds;
  for (size_t b = 0; b < bodies.size(); ++b) {
    meshes.push_back(bodies[b].is_solid() ? drawn(trial, b) : Mesh());
    bounds.push_back(meshes.back().bounds());
  }
  double deepest = 0;
  for (size_t a = 0; a < bodies.size(); ++a) {
    std::optional<TriangleTree> tree;
    for (size_t b = 0; b < bodies.size(); ++b) {
      if (a == b || !bounds[a].overlaps(bounds[b])) continue;
      const double spacing = max(bodies[a].spacing, bodies[b].spacing);
      for (const Vec3d& vertex : meshes[b].vertices) {
        if (!bounds[a].contains(vertex)) continue;
        if (!tree) tree.emplace(meshes[a]);
        if (tree->contains(vertex))
          deepest = max(deepest, tree->nearest(vertex, 9 * spacing).distance / spacing);
      }
    }
  }
  return deepest;
}

}  // namespace sinew
