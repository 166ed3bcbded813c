#pragma once

#include <vector>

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
};

struct BodySnapshot {
  std::vector<Vec3d> positions;
  std::vector<Vec3f> velocities;
  std::vector<float> dilatations;
  std::vector<Vec3f> surface;  ///< The vertices of the body's own mesh.
};

/// One frame, copied to the host. Pictures and files are made from this alone.
struct Snapshot {
  FrameStats stats;
  std::vector<BodySnapshot> bodies;
  std::vector<Pose> colliders;
};

}  // namespace sinew
