#pragma once

#include <stdexcept>

#include "body/pins.h"
#include "contact/colliders.h"
#include "solver/sissm.h"

namespace sinew {

/// No step, however short, stays finite. The state is the last good one.
class StepFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct StepReport {
  int steps = 0;
  int sweeps = 0;
  double residual = 0;  ///< The worst of the steps'.
  bool converged = true;
};

/// Takes a state through time.
class Stepper {
 public:
  Stepper(const Model& model, const State& state, Elasticity& elasticity, Colliders& colliders,
          const SolverSettings& settings, const Vec3d& gravity);

  double time() const { return time_; }

  /// Steps to `end`. Throws StepFailure.
  StepReport advance_to(double end);

  /// Ties particles to the pointer. `stiffness` is per unit mass.
  void grab(const std::vector<float>& stiffness, const std::vector<Vec3f>& offsets, const Vec3d& pointer);

  /// The pointer gets there in the course of the next advance_to().
  void move_pointer(const Vec3d& pointer) { pointer_goal_ = pointer; }
  void release() { grab_.is_active = false; }

 private:
  int count_substeps(double end) const;
  Timing timing_for(double duration) const;
  void step_or_split(double end, int depth, StepReport& report);
  void settle(double end, StepReport& report);
  Progress solve(double end, int iterations);
  void commit(double end);

  const Model& model_;
  Device& device_;
  State state_;
  Elasticity& elasticity_;
  Colliders& colliders_;
  SolverSettings settings_;
  Vec3f gravity_;
  Storage storage_;
  Pins pins_;
  Sissm solver_;
  StepProblem problem_;
  RigidMotion* motions_;
  Grab grab_;
  Vec3d pointer_goal_{};
  double time_ = 0;
  double last_duration_ = 0;
};

}  // namespace sinew
