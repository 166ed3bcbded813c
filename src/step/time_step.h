#pragma once

#include "exec/launch.h"
#include "fracture/pieces.h"
#include "loads/grab.h"
#include "step/rigid_flight.h"

namespace sinew {

/// Sets up a StepProblem.
struct Predict {
  static constexpr const char* kName = "predict";
  static constexpr StepStage kStage = StepStage::solver;
  StepProblem problem;
  State state;
  const RigidMotion* motions;
  Grab grab;
  PieceMotion pieces;
  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Particles& particles = problem.particles;
    const T mass = particles.mass(i);
    problem.inertia.set(i, mass * problem.timing.inertia(particles.body(i).damping));
    if (particles.body(i).is_idle) {
      problem.is_free.set(i, T(0));
      return problem.move.set(i, Vec3<T>::zero());
    }
    const auto [duration, span, carry, growth, gravity] = problem.timing;
    const RigidMotion& whole = motions[particles.body_of_tile[i.tile()]];
    const Vec3<T> carried = state.last_move[i] * carry;
    const Vec3<T> velocity = state.velocity[i];
    const Vec3<T> arm = state.position[i] - as<T>(whole.centre);

    // The body's rigid motion as it is expected to be at the end of the step.
    const Vec3<T> spin =
        as<T>(whole.spin + (whole.is_flying ? whole.spin_change : whole.expected_spin_change) * growth);
    const Vec3<T> swing = cross(spin, arm + move_by_turning(spin * duration, arm));
    const Vec3f fall = whole.is_flying ? gravity * duration : whole.expected_change * growth;
    Vec3<T> rigid = whole.is_pinned ? Vec3<T>::zero() : as<T>(whole.velocity + fall) + swing;
    Vec3<T> gain = as<T>(whole.is_pinned ? Vec3f::zero() : fall);
    if (whole.is_flying) gain += swing - cross(as<T>(whole.spin), arm);
    if (particles.body(i).has_pieces) {
      gain = as<T>(gravity * duration) * pieces.is_falling[i] + pieces.acceleration[i] * duration;
      rigid = pieces.velocity[i] + gain;
    }

    if (particles.body(i).is_settling) rigid = Vec3<T>::zero();

    Vec3<T> load = as<T>(gravity) * mass;
    Vec3<T> guess = Vec3<T>::zero();
    Vec3<T> undamped = carried + rigid * span;
    if (span > 0) {
      const Vec3<T> coasting = carried + (velocity + state.last_kick[i] * carry) * span;
      load += (coasting / span + undamped * particles.body(i).damping) * (mass / span);
      guess = carried + (velocity + gain) * span;
    }
    RigidStep step{};
    if (problem.has_hard_bodies && is_hard(particles.body(i), whole, problem.timing)) {
      step = expect_step(whole, problem.timing);
      const Vec3<T> exact_arm = step.arm(state, i);
      guess = step.move_at(exact_arm);
      if (whole.is_flying) {
        undamped = guess;
        load = (guess * problem.timing.inertia(particles.body(i).damping) -
                RigidFlight(step, whole, problem.timing).acceleration_at(exact_arm)) *
               mass;
      }
    }
    if (i.first == particles.body(i).first && i.first < particles.cloth_end)
      problem.rigid_steps[particles.body_of_tile[i.tile()]] = step;
    const T tether = grab.is_active ? grab.stiffness[i] * mass : T(0);
    if (grab.is_active) load += (as<T>(grab.pointer) + grab.offset[i] - state.position[i]) * tether;

    problem.load.set(i, load);
    if (problem.has_drifts) problem.undamped_move.set(i, undamped);
    problem.tether.set(i, span > 0 ? tether * (1 + 1 / (Grab::kRate * duration)) : tether);
    problem.disturbed.set(i, select(tether > T(0), T(kHeld), T(0)));
    problem.held_back.set(i, Vec3<T>::zero());
    problem.is_free.set(i, select(mass > T(0), T(1), T(0)));
    problem.move.set(i, guess * problem.is_free[i]);
  }
};

/// Takes the solved move.
struct Commit {
  static constexpr const char* kName = "commit";
  static constexpr StepStage kStage = StepStage::solver;
  StepProblem problem;
  State state;
  const RigidMotion* motions;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return problem.particles.body(i).is_idle;
  }

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Vec3<T> move = problem.move[i] + problem.held_back[i];
    const Timing& timing = problem.timing;
    auto velocity = Vec3<T>::zero();
    if (timing.span > 0) {
      velocity = select(problem.is_free[i] > T(0), velocity_after(problem, state, motions, i, move),
                        move / timing.duration);
    }
    const auto [high, low] = exact_sum(state.position[i], state.position_low[i] + problem.move[i]);
    state.position.set(i, high);
    state.position_low.set(i, low);
    state.last_kick.set(i, velocity - state.velocity[i]);
    state.velocity.set(i, velocity);
    state.last_move.set(i, move);
  }
};

}  // namespace sinew
