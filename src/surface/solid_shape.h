#pragma once

#include "geometry/repair.h"
#include "geometry/triangle_tree.h"
#include "surface/particle_finder.h"

namespace sinew {

/// A solid's mesh and particles at rest, ready to be searched.
struct SolidShape {
  explicit SolidShape(const LiveBody& body)
      : body(body), repaired(repair(body.rest.surface)), tree(repaired.mesh), finder(body) {}
  SolidShape(const SolidShape&) = delete;

  int root_beneath(const Vec3d& point, const Vec3d& normal) const {
    return finder.nearest(point - normal * (body.has_shell() ? 0 : 0.5 * body.spacing));
  }

  const LiveBody& body;
  RepairedMesh repaired;
  TriangleTree tree;
  ParticleFinder finder;
};

}  // namespace sinew
