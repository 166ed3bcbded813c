#pragma once

#include "contact/collider_contact.h"
#include "step/jolt.h"
#include "step/rigid_flight.h"

namespace sinew {

/// Sums over a set of particles, for its Jolt.
template <class T>
struct JoltMoments {
  static constexpr int kComponents = MassMoments<T>::kComponents + 8;
  MassMoments<T> push;  ///< The moments of the change of velocity that is not from gravity.
  Vec3<T> jump_momentum, jump_angular_momentum;
  T closing_squares, closing_cubes;

  static SINEW_FN JoltMoments zero() {
    return {MassMoments<T>::zero(), Vec3<T>::zero(), Vec3<T>::zero(), 0, 0};
  }

  SINEW_FN T& component(int k) {
    const int own = k - MassMoments<T>::kComponents;
    if (own < 0) return push.component(k);
    return own < 3    ? jump_momentum[own]
           : own < 6  ? jump_angular_momentum[own - 3]
           : own == 6 ? closing_squares
                      : closing_cubes;
  }
};

/// The jolt kernels' sets are either the unbroken bodies or the pieces of the broken ones.
struct JoltFields {
  static constexpr const char* kName = "jolts";
  static constexpr StepStage kStage = StepStage::solver;
  StepProblem problem;
  State state;
  RigidMotion* motions;
  SlicedSets sets;
  const int* members;           ///< Null for whole bodies, whose sets are ranges of particles.
  JoltMoments<float>* moments;  ///< For each slice.
  Jolt* jolts;                  ///< For each set. One that is left out has no mass.
  int* streaks;                 ///< Each set's Jolt::streak, at the index of its first particle.

 protected:
  SINEW_FN int particle(int member) const { return members ? members[member] : member; }
  SINEW_FN int first_of(int set) const { return particle(sets.slices[sets.first_slice[set]].first); }
};

/// Finds the jolts of a solved move, before it is taken.
struct MeasureJolts : JoltFields {
  Field<float> pressure;  ///< These three are ColliderContact's.
  Field<Vec3f> normal, surface_move;
  Field<Vec3f> piece_velocity;
  int* closing_speeds;  ///< See PairContact::closing_speeds().
  float growth;         ///< This step's duration over the last one's, or zero in the first.
  float planned;        ///< The duration of a planned step.

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    const Slice slice = sets.slices[s];
    if (is_left_out(slice.set)) return;
    using T = typename Team::Lane;
    const Vec3f origin = state.position[first_of(slice.set)];
    auto sums = JoltMoments<float>::zero();
    if (members) {
      team.each(slice.first, slice.end,
                [&](int member) { add(Lanes<float>{members[member]}, origin, sums); });
      sums = team.total(sums);
    } else {
      auto parts = JoltMoments<T>::zero();
      team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) { add(i, origin, parts); });
      sums = team_total<JoltMoments<float>>(team, parts);
    }
    if (team.leads()) moments[s] = sums;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    team.each(0, sets.set_count, [&](int set) { jolts[set] = is_left_out(set) ? Jolt{} : jolt_of(set); });
  }

 private:
  SINEW_FN bool is_left_out(int set) const {
    const BodyConstants& body = problem.particles.body(Lanes<float>{first_of(set)});
    return body.is_idle || (body.has_pieces && !members);
  }

  template <class T>
  SINEW_FN void add(Lanes<T> i, const Vec3f& origin, JoltMoments<T>& sums) const {
    const Vec3<T> fall = as<T>(problem.timing.gravity * problem.timing.duration);
    const T mass = problem.particles.mass(i) * problem.is_free[i];
    const Vec3<T> arm = state.position[i] - as<T>(origin);
    const Vec3<T> kick = velocity_after(problem, state, motions, i, problem.move[i]) - state.velocity[i];
    const Vec3<T> jump = (kick - (growth > 0 ? state.last_kick[i] * growth : fall)) * mass;
    sums.push.add(mass, arm, kick - fall, 1, select(pressure[i] > T(0), T(kHeld), problem.disturbed[i]));
    sums.jump_momentum += jump;
    sums.jump_angular_momentum += cross(arm, jump);

    T closing = take_closing_speed(i) * problem.is_free[i];
    if (!any(closing > T(0))) return;
    // A soft body's surface stops before the rest of it does.
    closing += select(closing > T(0), length(state.velocity[i] - rigid_velocity(i)), T(0));
    sums.closing_squares += square(closing);
    sums.closing_cubes += square(closing) * closing;
  }

  template <class T>
  SINEW_FN Vec3<T> rigid_velocity(Lanes<T> i) const {
    if (members) return piece_velocity[i];
    const RigidMotion& whole = motions[problem.particles.body_of_tile[i.tile()]];
    return as<T>(whole.velocity) + cross(as<T>(whole.spin), state.position[i] - as<T>(whole.centre));
  }

  template <class T>
  SINEW_FN T take_closing_speed(Lanes<T> i) const {
    const T speed = from_lanes<T>([&](int lane) { return take_float(closing_speeds + i.first + lane); });
    const Mask<T> is_pressed = pressure[i] > T(0);
    if (!any(is_pressed)) return speed;
    const T on_collider = dot(normal[i], surface_move[i] / problem.timing.duration - state.velocity[i]);
    return select(is_pressed, max(speed, on_collider), speed);
  }

  SINEW_FN Jolt jolt_of(int set) const {
    const JoltMoments<float> sums = sets.total(set, moments);
    if (!(sums.push.mass > 0)) return {};
    const int first = first_of(set);
    const int body = problem.particles.body_of_tile[first / kTile];
    const float spacing = problem.particles.bodies[body].spacing;
    const WholeMotion push = sums.push.whole(spacing);
    const float squared_turn = abs(dot(push.momentum, solve(push.inertia, push.momentum)));
    const Vec3f kick = push.velocity + problem.timing.gravity * problem.timing.duration;

    const Vec3f velocity = sums.jump_momentum / sums.push.mass;
    const Vec3f momentum = sums.jump_angular_momentum / sums.push.mass - cross(push.centre, velocity);
    const Vec3f spin = solve(push.inertia, momentum);

    const float rattling = 2 * planned * abs(dot(problem.timing.gravity, normalized(velocity)));

    // BDF2 follows a circle only in short arcs. A body that is hard, or nearly, gains energy from the error
    // as it pivots.
    const BodyConstants& constants = problem.particles.bodies[body];
    float most_turn = 0.3F;
    if (sums.push.touched > 0 && 8 * problem.timing.duration > constants.hard_step) most_turn = 0.1F;
    if (sums.push.touched == 0 && motions[body].is_flying &&
        is_hard(constants, motions[body], problem.timing))
      most_turn = 0.8F;
    const float turn =
        members || motions[body].is_pinned ? 0 : length(motions[body].spin) * problem.timing.duration;
    return {.body = body,
            .mass = sums.push.mass,
            .kick = sqrt(min(squared_length(push.velocity), squared_length(kick)) + squared_turn),
            .push = sqrt(squared_length(push.velocity) + squared_turn),
            .jump = sqrt(squared_length(velocity) + abs(dot(momentum, spin))),
            .closing = sums.closing_cubes / (sums.closing_squares + kTiny),
            .jitter = max(rattling, 0.02F * spacing / planned),
            .spin_coarseness = turn / most_turn,
            .rim = members ? 0 : sqrt(abs(dot(motions[body].spin, motions[body].momentum))),
            .is_easing = dot(push.velocity, velocity) + dot(push.momentum, spin) < 0,
            .streak = streaks[first],
            .centre = state.position[first] + push.centre,
            .velocity = velocity,
            .spin = spin,
            .momentum = momentum};
  }
};

/// BDF2 extrapolates the last change of velocity as if its force persisted. After an impact that fell within
/// one step, it would throw the body back at up to 4/3 of its speed. So this kernel removes the jump from the
/// history once the step is committed, and then the impact can only lose energy.
struct ForgetJolts : JoltFields {
  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    const Slice slice = sets.slices[s];
    const Jolt jolt = jolts[slice.set];
    const bool speaks_for_set = s == sets.first_slice[slice.set] && team.leads();
    if (speaks_for_set && jolt.mass > 0)
      streaks[first_of(slice.set)] = jolt.is_unresolved() ? jolt.streak + 1 : 0;
    if (!jolt.is_unresolved()) return;
    team.each(slice.first, slice.end, [&](int member) {
      const int i = particle(member);
      const Vec3f arm = state.position[i] - state.last_move[i] - jolt.centre;
      const Vec3f jump = (jolt.velocity + cross(jolt.spin, arm)) * problem.is_free[i];
      state.last_kick.set(i, state.last_kick[i] - jump);
      state.last_move.set(i, state.last_move[i] + jump * (problem.timing.duration - problem.timing.span));
    });
    if (!speaks_for_set) return;
    RigidMotion& whole = motions[jolt.body];
    if (jolt.mass < 0.99F * whole.mass) return;
    whole.velocity_change -= jolt.velocity;
    whole.spin_change -= jolt.spin;
    whole.momentum_change -= jolt.momentum;
  }
};

}  // namespace sinew
