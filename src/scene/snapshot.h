#pragma once

#include <memory>
#include <vector>

#include "math/pose.h"
#include "step/stepper.h"
#include "step/totals.h"
#include "surface/broken_surface.h"

namespace sinew {

struct FrameStats {
  int frame = 0;
  double time = 0;
  int particles = 0;
  StepReport solver;
  Totals totals{};
  double step_seconds = 0;  ///< By the clock on the wall.
  long broken_bonds = 0;
  int pieces = 0;  ///< A body that has not broken counts as one.
};

struct BodySnapshot {
  std::vector<Vec3d> positions;
  std::vector<Vec3f> velocities;
  std::vector<float> dilatations;
  std::vector<Sym3f> stresses;  ///< Cauchy's.
  std::vector<float> plastic_strains;
  std::vector<float> damages;                   ///< The part of its bonds that each has lost.
  std::vector<Vec3f> surface;                   ///< The vertices of the body's own mesh, or else of `broken`.
  std::shared_ptr<const BrokenSurface> broken;  ///< Null while the body is whole.
  std::shared_ptr<const std::vector<int>> vertex_particles;  ///< The nearest to each vertex.

  const std::vector<Triangle>& triangles(const Body& body) const {
    return broken ? broken->mesh.triangles : body.surface.triangles;
  }
  std::vector<std::array<Uv, 3>> uvs(const Body& body) const {
    return broken ? broken->uvs_from(body.surface) : body.surface.uvs;
  }
};

inline float von_mises(const Sym3f& stress) {
  const Vec3f distortion = stress.diagonal - Vec3f::all(trace(stress) / 3);
  return std::sqrt(1.5F * squared_length(distortion) + 3 * squared_length(stress.off));
}

/// One frame, copied to the host. Pictures and files are made from this alone.
struct Snapshot {
  FrameStats stats;
  std::vector<BodySnapshot> bodies;
  std::vector<Pose> colliders;
};

}  // namespace sinew
