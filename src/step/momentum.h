#pragma once

#include "exec/launch.h"
#include "step/rigid_motion.h"

namespace sinew {

/// If bodies have touched only each other, their total momentum is known exactly. This finds the one
/// velocity that, given to them all, makes up what an inexact solve has lost of it.
struct FindLostMomentum {
  static constexpr const char* kName = "momentum";
  static constexpr StepStage kStage = StepStage::solver;
  int body_count;
  const RigidMotion* motions;
  Vec3f* kick;

  template <class Team>
  SINEW_FN void operator()(Team team, int /*unused*/) const {
    auto lost = Vec3f::zero();
    float mass = 0;
    float held = 0;
    team.each(0, body_count, [&](int b) {
      if (motions[b].is_flying) return;
      lost += (motions[b].velocity_in_flight - motions[b].velocity) * motions[b].mass;
      mass += motions[b].mass;
      held += motions[b].is_held ? 1 : 0;
    });
    const Vec3f mean = team_total<Vec3f>(team, lost) / (team.sum(mass) + kTiny);
    const bool is_isolated = team.sum(held) == 0;
    if (team.leads()) *kick = is_isolated ? mean : Vec3f::zero();
  }
};

struct RestoreMomentum {
  static constexpr const char* kName = "momentum";
  static constexpr StepStage kStage = StepStage::solver;
  Particles particles;
  State state;
  RigidMotion* motions;
  const Vec3f* kick;

  template <class Team>
  SINEW_FN void operator()(Team team, int b) const {
    if (motions[b].is_flying || *kick == Vec3f::zero()) return;
    using T = typename Team::Lane;
    team.each_lanes(particles.bodies[b].first, particles.bodies[b].end,
                    [&](Lanes<T> i) { state.kick(i, as<T>(*kick)); });
    if (!team.leads()) return;
    motions[b].velocity += *kick;
    motions[b].velocity_change += *kick;
  }
};

}  // namespace sinew
