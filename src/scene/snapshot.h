#pragma once

#include <memory>
#include <vector>

#include "body/broken_surface.h"
#include "math/pose.h"
#include "solver/stepper.h"
#include "solver/totals.h"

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
  std::vector<Vec3f> surface;                   ///< The vertices of the body's own mesh, or else of `broken`.
  std::shared_ptr<const BrokenSurface> broken;  ///< Null while the body is whole.

  const std::vector<Triangle>& triangles(const Body& body) const {
    return broken ? broken->mesh.triangles : body.surface.triangles;
  }
};

/// One frame, copied to the host. Pictures and files are made from this alone.
struct Snapshot {
  FrameStats stats;
  std::vector<BodySnapshot> bodies;
  std::vector<Pose> colliders;
};

}  // namespace sinew
