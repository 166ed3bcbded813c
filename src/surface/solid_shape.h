#pragma once

#include "geometry/particle_finder.h"
#include "geometry/parts.h"
#include "geometry/repair.h"
#include "geometry/triangle_tree.h"
#include "model/live_body.h"

namespace sinew {

/// A solid's mesh and particles at rest, ready to be searched.
struct SolidShape {
  explicit SolidShape(const LiveBody& body)
      : body(body),
        repaired(repair(body.rest.surface)),
        tree(repaired.mesh),
        finder(body.rest.cloud),
        carriers(repaired, tree, body.rest.cloud) {}
  SolidShape(const SolidShape&) = delete;

  /// The particle under a point of one of the repaired mesh's triangles, or of none if that is −1.
  int root_beneath(const Vec3d& point, const Vec3d& normal, int triangle) const {
    return finder.nearest(point - normal * (body.has_shell() ? 0 : 0.5 * body.spacing), [&](int i) {
      return triangle < 0 || carriers.carries(i, repaired.piece[triangle]);
    });
  }

  const LiveBody& body;
  RepairedMesh repaired;
  TriangleTree tree;
  ParticleFinder finder;
  PartCarriers carriers;
};

}  // namespace sinew
