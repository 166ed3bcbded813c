#pragma once

#include "contact/collider_contact.h"
#include "contact/pair_force_kernels.h"
#include "contact/trap_kernels.h"
#include "solver/step_problem.h"

namespace sinew {

/// The two ways in which one of the scene's colliders may touch bodies. Each is −1 if it does not.
struct ColliderParts {
  int convex = -1;  ///< The collider's index among the convex colliders.
  int body = -1;    ///< The body that stands for it in pairs.
};

/// Adds what each slice of a body exerts in a solved step to that slice's accounts: one for each collider,
/// and then one for each of the body's pins.
struct AddUpReactions {
  static constexpr const char* kName = "reactions";
  static constexpr StepStage kStage = StepStage::other;
  StepProblem problem;
  ColliderContact contact;
  PressingPairs pairs;
  Traps traps;
  Field<Vec3f> internal_force;
  Field<float> pin_of;
  const Slice* slices;
  const ColliderParts* colliders;
  int collider_count, pin_count;
  float weight;  ///< The step's duration as a fraction of the frame's.
  int period;    ///< A slice's accounts are emptied when this changes.
  int* periods;  ///< For each slice.
  Vec3f* accounts;

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    const Slice slice = slices[s];
    if (problem.particles.bodies[slice.set].is_idle) return;
    const int count = collider_count + pin_count;
    for (int a = 0; a < count; ++a) {
      const Vec3f force = team.total(a < collider_count ? on_collider(team, slice, a)
                                                        : on_pin(team, slice, a - collider_count));
      Vec3f& account = accounts[static_cast<long>(s) * count + a];
      if (team.leads()) account = (periods[s] == period ? account : Vec3f{}) + force * weight;
    }
    if (team.leads()) periods[s] = period;
  }

 private:
  template <class T>
  static SINEW_FN Vec3f over_lanes(const Vec3<T>& sum) {
    return {lane_sum(sum.x), lane_sum(sum.y), lane_sum(sum.z)};
  }

  /// A pinned particle goes through a collider unopposed, so its barrier does not count.
  template <class Team>
  SINEW_FN Vec3f on_collider(Team team, const Slice& slice, int collider) const {
    using T = typename Team::Lane;
    const ColliderParts parts = colliders[collider];
    auto sum = Vec3<T>::zero();
    if (parts.convex >= 0) {
      team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
        if (any(contact.pressure[i] > T(0)))
          sum -= contact.force_of(parts.convex, i, problem.move[i]) * problem.is_free[i];
      });
    }
    Vec3f total = over_lanes(sum);
    if (parts.body >= 0 && (pairs.first_share || traps.of_particle))
      team.each(slice.first, slice.end,
                [&](int i) { total -= from_pairs(i, parts.body) + from_trap(i, collider); });
    return total;
  }

  SINEW_FN Vec3f from_pairs(int i, int body) const {
    Vec3f force{};
    if (!pairs.first_share) return force;
    for_each_share(pairs.acting.shares, pairs.first_share[i], pairs.first_share[i + 1], [&](PairShare share) {
      const int a = share.end / 4;
      const int last = max(pairs.acting.vertices[0][a], pairs.acting.vertices[3][a]);
      const bool is_on_body = problem.particles.body_of_tile[last / kTile] == body;
      force += pairs.acting.loads[a].force * (is_on_body ? share.weight : 0);
    });
    return force;
  }

  SINEW_FN Vec3f from_trap(int i, int collider) const {
    if (!traps.of_particle || traps.of_particle[i] == 0) return {};
    const Trap& trap = traps.list[traps.of_particle[i] - 1];
    return trap.collider == collider ? (trap.wanted_move - problem.move[i]) * trap.stiffness : Vec3f{};
  }

  /// A pin takes up what is left of the forces on its particles, after their inertia.
  template <class Team>
  SINEW_FN Vec3f on_pin(Team team, const Slice& slice, int pin) const {
    using T = typename Team::Lane;
    auto sum = Vec3<T>::zero();
    team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
      const Mask<T> is_held = abs(pin_of[i] - static_cast<float>(pin)) + problem.is_free[i] < T(0.5F);
      if (any(is_held))
        sum += select(is_held, problem.load[i] - problem.move[i] * problem.weight(i) + internal_force[i],
                      Vec3<T>::zero());
    });
    return over_lanes(sum);
  }
};

}  // namespace sinew
