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
  Sym3f inertia;                    ///< The inertia tensor, per unit mass.
  bool is_pinned;
  bool is_flying;  ///< Only gravity acted on the body in the last step.
  bool is_held;    ///< Something other than gravity and free bodies acted on it.
  float mass;
  Vec3f velocity_in_flight;  ///< What its velocity would be if it had been flying.
  Vec3f steady_change;  ///< What the last two changes of velocity have in common, which leaves out impacts
                        ///< and jitter.
  /// The part of `steady_change` that is expected to continue. A stack of bodies sways in ways that a solve
  /// corrects only slowly, so a guess that trailed their acceleration would feed the swaying. So would
  /// damping, which draws a body towards its expected motion.
  Vec3f expected_change;
  Vec3f expected_spin_change;  ///< Likewise for the spin.

  /// BDF2 passes on only part of a force at once, and so is behind by half of the last step's impulse. This
  /// returns the fraction of that step's changes that is still to be applied. It is zero unless the load was
  /// steady, because after a bounce it would add energy.
  SINEW_FN float part_owed(const Timing& timing) const {
    if (!is_held || timing.carry == 0) return 0;
    const Vec3f push = velocity_change - timing.gravity * (timing.duration / timing.growth);
    return length(velocity_change - steady_change) <= 0.02F * length(push) + kTiny ? 0.5F : 0;
  }

  /// Returns the body's velocity after a step in which only gravity acts.
  SINEW_FN Vec3f velocity_after_flight(const Timing& timing) const {
    const Vec3f fall = timing.gravity * timing.duration;
    const float part = part_owed(timing);
    return velocity + fall + (part > 0 ? (velocity_change - fall / timing.growth) * part : Vec3f{});
  }
};

/// A correction to a body's velocity (`push`) and spin (`twist`) that restores its linear and angular
/// momentum.
struct RigidKick {
  Vec3f push, twist;
  Vec3f centre;
};

/// Updates each body's RigidMotion after a step, and finds its RigidKick. A body in flight is given back
/// exactly its own momenta, so neither the integrator nor an unconverged solve can brake it. If the other
/// bodies have touched only each other, their total momentum is known exactly too, and one common velocity
/// correction restores what an inexact solve has lost.
struct TrackRigidMotion {
  static constexpr const char* kName = "rigid motion";
  static constexpr StepStage kStage = StepStage::solver;
  Particles particles;
  State state;
  Field<float> is_free, disturbed;
  SlicedSets bodies;
  RigidMotion* motions;
  RigidKick* kicks;
  Timing timing;  ///< All zero before the first step.
  IdleBodies idle;

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    const Slice slice = bodies.slices[s];
    if (idle.has(slice.set)) return;
    const Vec3<T> origin = as<T>(origin_of(slice.set));
    const Vec3<T> drift = as<T>(motions[slice.set].velocity);
    auto moments = MassMoments<T>::zero();
    team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
      moments.add(particles.mass(i), state.position[i] - origin, state.velocity[i] - drift, is_free[i],
                  disturbed[i]);
      moments.extra += max(disturbed[i] - kTouched, T(0));
    });
    const auto total = team_total<MassMoments<float>>(team, moments);
    if (team.leads()) bodies.moments[s] = total;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    auto sums = Sums<float, 5>::zero();
    team.each(0, bodies.set_count, [&](int b) {
      kicks[b] = {};
      if (idle.has(b)) return;
      const RigidMotion now = motions[b] = track(b);
      const Vec3f lost = (now.velocity_in_flight - now.velocity) * now.mass;
      if (!now.is_flying) sums += {lost.x, lost.y, lost.z, now.mass, now.is_held ? 1.0F : 0.0F};
    });
    const auto [x, y, z, mass, held] = team.total(sums).values;
    if (held > 0 || timing.span == 0) return;
    const Vec3f push = Vec3f{x, y, z} / (mass + kTiny);
    team.each(0, bodies.set_count, [&](int b) {
      if (motions[b].is_flying || idle.has(b)) return;
      kicks[b].push = push;
      motions[b].velocity += push;
      motions[b].velocity_change += push;
    });
  }

 private:
  SINEW_FN Vec3f origin_of(int b) const { return state.position[particles.bodies[b].first]; }

  static SINEW_FN Vec3f in_common(const Vec3f& change, const Vec3f& last) {
    return max(min(change, last), Vec3f::zero()) + min(max(change, last), Vec3f::zero());
  }

  /// What two changes have in common, less ten times their difference.
  static SINEW_FN Vec3f continuing(const Vec3f& change, const Vec3f& last) {
    Vec3f steady = in_common(change, last);
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k)
      steady[k] = copysign(max(abs(steady[k]) - 10 * abs(change[k] - last[k]), 0.0F), steady[k]);
    return steady;
  }

  SINEW_FN RigidMotion track(int b) const {
    const RigidMotion before = motions[b];
    const MassMoments<float> moments = bodies.total(b);
    const WholeMotion whole = moments.whole(particles.bodies[b].spacing);
    RigidMotion now{.centre = origin_of(b) + whole.centre,
                    .velocity = before.velocity + whole.velocity,
                    .momentum = whole.momentum,
                    .inertia = whole.inertia,
                    .is_pinned = moments.pinned > 0,
                    .is_flying = moments.pinned + moments.touched == 0,
                    .is_held = moments.pinned + moments.extra > 0,
                    .mass = moments.mass,
                    .velocity_in_flight = before.velocity_after_flight(timing)};
    RigidKick kick{};
    const bool has_stepped = timing.span > 0;
    if (has_stepped && now.is_flying) {
      now.velocity = now.velocity_in_flight;
      now.momentum = before.momentum + before.momentum_change * before.part_owed(timing);
      kick = {now.velocity - before.velocity - whole.velocity,
              solve(whole.inertia, now.momentum - whole.momentum), now.centre};
    }
    kicks[b] = kick;
    now.spin = solve(whole.inertia, now.momentum);
    if (!has_stepped) return now;
    now.velocity_change = now.velocity - before.velocity;
    now.steady_change = in_common(now.velocity_change, before.velocity_change);
    now.expected_change = continuing(now.velocity_change, before.velocity_change);
    now.spin_change = now.spin - before.spin;
    now.expected_spin_change = continuing(now.spin_change, before.spin_change);
    now.momentum_change = now.momentum - before.momentum;
    return now;
  }
};

struct RestoreMomenta {
  static constexpr const char* kName = "momentum";
  static constexpr StepStage kStage = StepStage::solver;
  const int* body_of_tile;
  State state;
  const RigidKick* kicks;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const RigidKick kick = kicks[body_of_tile[i.tile()]];
    if (kick.push == Vec3f::zero() && kick.twist == Vec3f::zero()) return;
    state.kick(i, as<T>(kick.push) + cross(as<T>(kick.twist), state.position[i] - as<T>(kick.centre)));
  }
};

}  // namespace sinew
