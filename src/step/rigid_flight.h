// Steps of a body that is too hard to bend in them.
//
// BDF2 moves each particle along a polynomial, which a turning body does not follow. A soft body absorbs the
// error by deforming. A hard body takes hundreds of sweeps to get its shape back, and its tumbling gains
// energy or loses it.
#pragma once

#include "step/rigid_motion.h"

namespace sinew {

SINEW_FN bool is_hard(const BodyConstants& body, const RigidMotion& whole, const Timing& timing) {
  return !whole.is_pinned && timing.duration > body.hard_step;
}

/// Predicts a hard body's rigid motion over a step. In contact this is only a guess. In free flight it uses
/// the implicit midpoint rule, which keeps both angular momentum and energy.
SINEW_FN RigidStep expect_step(const RigidMotion& whole, const Timing& timing) {
  const float h = timing.duration;
  if (!whole.is_flying) {
    const float half = 0.5F * timing.growth;
    return {whole.centre, (whole.velocity + whole.expected_change * half) * h,
            (whole.spin + whole.spin_change * half) * h, true};
  }
  constexpr int kRounds = 8;
  Vec3f turn = whole.spin * h;
  for (int round = 0; round < kRounds; ++round)
    turn = solve(whole.inertia, whole.momentum + move_by_turning(-turn, whole.momentum) * 0.5F) * h;
  return {whole.centre, (whole.velocity + timing.gravity * (0.5F * h)) * h, turn, true, true};
}

/// The end of a step of rigid flight. A hard body's step is solved for how far it departs from this.
struct RigidFlight {
  RigidStep step;
  Vec3f velocity;
  Vec3f spin, spin_rate;  ///< In the frame that turns with the body.

  SINEW_FN RigidFlight(const RigidStep& step, const RigidMotion& whole, const Timing& timing)
      : step(step), velocity(whole.velocity + timing.gravity * timing.duration) {
    const Vec3f momentum = whole.momentum + move_by_turning(-step.turn, whole.momentum);
    spin = solve(whole.inertia, momentum);
    spin_rate = solve(whole.inertia, cross(momentum, spin));
  }

  template <class T>
  SINEW_FN Vec3<T> velocity_at(const Vec3<T>& arm) const {
    return as<T>(velocity) + step.turned(cross(as<T>(spin), arm));
  }

  /// Returns the acceleration of the point at `arm`, without gravity.
  template <class T>
  SINEW_FN Vec3<T> acceleration_at(const Vec3<T>& arm) const {
    return step.turned(cross(as<T>(spin), cross(as<T>(spin), arm)) + cross(as<T>(spin_rate), arm));
  }
};

/// The velocity that a move gives a free particle.
template <class T>
SINEW_FN Vec3<T> velocity_after(const StepProblem& problem, const State& state, const RigidMotion* motions,
                                Lanes<T> i, const Vec3<T>& move) {
  const Timing& timing = problem.timing;
  if (problem.has_hard_bodies) {
    const RigidMotion& whole = motions[problem.particles.body_of_tile[i.tile()]];
    if (is_hard(problem.particles.body(i), whole, timing) && whole.is_flying) {
      const RigidFlight flight(problem.rigid_step(i), whole, timing);
      const Vec3<T> arm = flight.step.arm(state, i);
      return flight.velocity_at(arm) + (move - flight.step.move_at(arm)) / timing.span;
    }
  }
  return (move - state.last_move[i] * timing.carry) / timing.span;
}

}  // namespace sinew
