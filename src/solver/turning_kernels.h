// The forces in a body that turns are differences of terms as large as the turn. Their rounding errors do not
// cancel, and in steel they are enough to shake the whole body by a few per cent of its speed. So a hard
// body's expected turn is taken out of the move before a sweep, and put back into the forces after it.
#pragma once

#include "exec/launch.h"
#include "solver/step_problem.h"

namespace sinew {

struct TurningFields {
  static constexpr const char* kName = "turning";
  static constexpr StepStage kStage = StepStage::forces;
  StepProblem problem;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return problem.particles.body(i).is_idle;
  }
};

struct TurnMovesBack : TurningFields {
  State state;
  Records<Vec3f> move, unturned;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const RigidStep step = problem.rigid_step(i);
    const Vec3<T> own = move[i] - as<T>(step.shift);
    unturned.set(i, own + move_by_turning(as<T>(-step.turn), step.arm(state, i) + own));
  }
};

struct TurnForces : TurningFields {
  Field<Vec3f> force;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    force.set(i, problem.rigid_step(i).turned(force[i]));
  }
};

}  // namespace sinew
