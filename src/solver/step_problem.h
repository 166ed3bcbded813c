#pragma once

#include "model/mass_moments.h"
#include "model/particles.h"

namespace sinew {

/// The weights of a step of variable-step BDF2. With `carry` zero it is backward Euler.
///   move = carry · last_move + span · v′          v′ = v + carry · last_kick + span · a′
struct Timing {
  float duration = 0;
  float span = 0;
  float carry = 0;
  float growth = 0;  ///< This step's duration over the last one's.
  Vec3f gravity{};

  /// The stiffness that inertia and damping add, per unit mass. A static step has a span of zero, and no
  /// inertia.
  SINEW_FN float inertia(float damping = 0) const { return span > 0 ? (1 / span + damping) / span : 0; }

  /// Whether damping could take over 2 % from a sudden push on a free body. See damping_kernels.h.
  SINEW_FN bool damps_strongly(float damping) const { return damping * duration > 0.02F; }
};

/// How a body is expected to move as a whole in a step.
struct RigidStep {
  Vec3f centre, shift;
  Vec3f turn;              ///< See move_by_turning().
  bool is_hard = false;    ///< If this is false, the other members are zero.
  bool is_flying = false;  ///< Only gravity acted on it in the last step.

  template <class T>
  SINEW_FN Vec3<T> arm(const State& state, Lanes<T> i) const {
    return (state.position[i] - as<T>(centre)) + state.position_low[i];
  }
  template <class T>
  SINEW_FN Vec3<T> move_at(const Vec3<T>& arm) const {
    return as<T>(shift) + move_by_turning(as<T>(turn), arm);
  }
  template <class T>
  SINEW_FN Vec3<T> turned(const Vec3<T>& vector) const {
    return vector + move_by_turning(as<T>(turn), vector);
  }
};

/// A step is the search for the move at which, for every free particle,
///   load − (inertia + tether) · move + internal force + contact force = 0.
struct StepProblem {
  Particles particles;
  Timing timing;
  Field<Vec3f> load;
  Field<float> inertia;        ///< A particle's mass times Timing::inertia().
  Field<float> tether;         ///< The stiffness of a spring to the mouse, with its damping.
  Field<float> is_free;        ///< Zero if pinned, or padding.
  Records<Vec3f> move;         ///< The initial guess, which the solve replaces by the answer.
  Records<Vec3f> held_back;    ///< What had to be left out of the move, but still counts towards velocity.
  Field<Vec3f> undamped_move;  ///< The move that damping draws a particle towards.
  Field<float> disturbed;      ///< Zero, kTouched or kHeld.
  RigidStep* rigid_steps = nullptr;  ///< For each body.
  bool has_hard_bodies = false;
  bool has_drifts = false;  ///< Some free body is damped strongly. Otherwise `undamped_move` is stale.

  template <class T>
  SINEW_FN const RigidStep& rigid_step(Lanes<T> i) const {
    return rigid_steps[particles.body_of_tile[i.tile()]];
  }

  template <class T>
  SINEW_FN T weight(Lanes<T> i) const {
    return inertia[i] + tether[i];
  }
};

}  // namespace sinew
