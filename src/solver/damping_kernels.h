// Damping should slow only the motion within a free body. The problem's load and weight draw each particle
// towards the rigid motion that was *expected* of its body, so they also resist any *drift* from that, as if
// the body were heavier. Where that matters, these kernels find the drift of a move, and cancel its damping.
#pragma once

#include "exec/launch.h"
#include "solver/step_problem.h"

namespace sinew {

/// The rigid part of what a move adds to StepProblem::undamped_move.
struct Drift {
  Vec3f centre, shift, turn;
};

struct DriftFields {
  static constexpr const char* kName = "drift";
  static constexpr StepStage kStage = StepStage::forces;
  StepProblem problem;
  Records<Vec3f> position;
  Drift* drifts;  ///< For each body.

  SINEW_FN bool has_drift(const BodyConstants& body) const {
    return problem.timing.damps_strongly(body.damping) && !body.is_idle && !body.is_settling &&
           !body.has_pieces;
  }
};

struct FindDrifts : DriftFields {
  Records<Vec3f> move;
  SlicedSets bodies;

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    const Slice slice = bodies.slices[s];
    const BodyConstants& body = problem.particles.bodies[slice.set];
    if (!has_drift(body)) return;
    const Vec3<T> origin = as<T>(position[body.first]);
    auto moments = MassMoments<T>::zero();
    team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
      moments.add(problem.particles.mass(i), position[i] - origin, move[i] - problem.undamped_move[i],
                  problem.is_free[i], 0);
    });
    const auto total = team_total<MassMoments<float>>(team, moments);
    if (team.leads()) bodies.moments[s] = total;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    team.each(0, bodies.set_count, [&](int b) {
      const BodyConstants& body = problem.particles.bodies[b];
      if (!has_drift(body)) return;
      const MassMoments<float> moments = bodies.total(b);
      const WholeMotion whole = moments.whole(body.spacing);
      // All of a pinned body's motion is damped.
      drifts[b] = moments.pinned > 0 ? Drift{}
                                     : Drift{position[body.first] + whole.centre, whole.velocity,
                                             solve(whole.inertia, whole.momentum)};
    });
  }
};

struct UndampDrifts : DriftFields {
  Field<Vec3f> force;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = problem.particles.body(i);
    if (!has_drift(body)) return;
    const Drift drift = drifts[problem.particles.body_of_tile[i.tile()]];
    const Vec3<T> own = as<T>(drift.shift) + cross(as<T>(drift.turn), position[i] - as<T>(drift.centre));
    force.set(i, force[i] + own * (problem.particles.mass(i) * (body.damping / problem.timing.span)));
  }
};

}  // namespace sinew
