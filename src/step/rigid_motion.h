#pragma once

#include "exec/launch.h"
#include "model/mass_moments.h"
#include "model/particles.h"
#include "solver/step_problem.h"

namespace sinew {

/// How a body moves as a whole, and how the last step changed that.
struct RigidMotion {
  Vec3f centre;
  Vec3f velocity, velocity_change;
  Vec3f spin, spin_change;
  Vec3f momentum, momentum_change;  ///< Angular momentum, per unit mass.
  bool is_pinned;
  bool is_flying;  ///< Only gravity acted on it.
  bool is_held;    ///< Something other than gravity and free bodies acted on it.
  float mass;
  Vec3f velocity_in_flight;  ///< What its velocity would be if it had been flying.
  Vec3f steady_change;  ///< What the last two changes of velocity have in common, which leaves out impacts
                        ///< and jitter.
};

/// Updates each body's RigidMotion after a step. A body in flight is given back exactly the momenta
/// that it should have, so neither the integrator nor an unconverged solve can brake it.
struct TrackRigidMotion {
  static constexpr const char* kName = "rigid motion";
  static constexpr StepStage kStage = StepStage::solver;
  Particles particles;
  State state;
  Field<float> is_free, disturbed;
  Timing timing;  ///< All zero before the first step.
  RigidMotion* motions;

  template <class Team>
  SINEW_FN void operator()(Team team, int b) const {
    using T = typename Team::Lane;
    const BodyConstants& body = particles.bodies[b];
    const RigidMotion before = motions[b];
    const Vec3f origin = state.position[body.first];
    auto counts = Vec3<T>::zero();
    T held = 0;
    MassMoments<T> moments;
    team.each_lanes(body.first, body.end, [&](Lanes<T> i) {
      const T mass = particles.mass(i);
      moments.add(mass, state.position[i] - as<T>(origin), state.velocity[i] - as<T>(before.velocity));
      counts += Vec3<T>{1, 1.0F - is_free[i], disturbed[i]} * mass;
      held += max(disturbed[i] - kTouched, T(0));
    });
    const auto [mass, pinned, touched] = team_total<Vec3f>(team, counts);
    const WholeMotion whole = moments.total(team, mass, body.spacing);

    const bool has_stepped = timing.span > 0;
    RigidMotion now{origin + whole.centre,
                    before.velocity + whole.velocity,
                    {},
                    {},
                    {},
                    whole.momentum,
                    {},
                    pinned > 0,
                    pinned + touched == 0,
                    pinned + team.sum(held) > 0,
                    mass,
                    before.velocity + before.velocity_change * timing.carry + timing.gravity * timing.span};
    if (has_stepped && now.is_flying) {
      now.velocity = now.velocity_in_flight;
      now.momentum = before.momentum + before.momentum_change * timing.carry;
      const Vec3f push = now.velocity - before.velocity - whole.velocity;
      const Vec3f twist = solve(whole.inertia, now.momentum - whole.momentum);
      team.each_lanes(body.first, body.end, [&](Lanes<T> i) {
        state.kick(i, as<T>(push) + cross(as<T>(twist), state.position[i] - as<T>(now.centre)));
      });
    }
    now.spin = solve(whole.inertia, now.momentum);
    if (has_stepped) {
      now.velocity_change = now.velocity - before.velocity;
      now.steady_change = max(min(now.velocity_change, before.velocity_change), Vec3f::zero()) +
                          min(max(now.velocity_change, before.velocity_change), Vec3f::zero());
      now.spin_change = now.spin - before.spin;
      now.momentum_change = now.momentum - before.momentum;
    }
    if (team.leads()) motions[b] = now;
  }
};

}  // namespace sinew
