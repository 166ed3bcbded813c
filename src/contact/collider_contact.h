#pragma once

#include "contact/collider_balls.h"
#include "contact/friction.h"
#include "contact/surfel_fields.h"
#include "exec/atomic.h"

namespace sinew {

/// The contact plane between a particle's surfels and a convex collider, for one solve. See surfel_fields.h.
template <class T>
struct Bearing {
  static constexpr int kComponents = 13;
  Vec3<T> normal, lever;
  Vec3<T> surface_move;
  T depth;  ///< The penetration depth if the particle and its family do not move.
  T weight, friction;
  T collider;  ///< The collider's index among the convex colliders.

  SINEW_FN T& component(int k) {
    return k < 3     ? normal[k]
           : k < 6   ? lever[k - 3]
           : k < 9   ? surface_move[k - 6]
           : k == 9  ? depth
           : k == 10 ? weight
           : k == 11 ? friction
                     : collider;
  }

  static SINEW_FN Bearing none() { return {Vec3<T>::zero(), Vec3<T>::zero(), Vec3<T>::zero(), -1, 0, 0, 0}; }
};

/// Contact between particles and convex colliders during one step. It adds friction, and the bearings of a
/// solid's surfels, to the balls.
struct ColliderContact : ColliderBalls {
  Field<Vec3f> grip;  ///< The friction at the end of the last step.

  // Friction acts against the collider that presses hardest. These fields are fixed along each search
  // direction, so that the search is for the minimum of an energy.
  Field<float> pressure, friction_limit;
  Field<Vec3f> normal, surface_move;
  /// For a solid, the limit that the pressures allowed when settle() last saw them. See follow_allowed().
  Field<float> allowed;

  // These are for solids alone.
  Field<float> bears;  ///< Nonzero if the particle has a bearing. Otherwise the next four fields are stale.
  Field<Bearing<float>> bearings[2];
  Field<Vec3f> swings[2];  ///< How far the last sweep moved each bearing's point, relative to its particle.
  Field<Vec3f> settled_swings[2];  ///< The same, for the move that settle() last saw.
  Field<Sym3f> counted;            ///< What keep_stiffness() last returned in this solve.
  Field<float> leverage;           ///< How much stiffer contact is at the particle than at its surfels.
  /// The stiffness that contact at its neighbours' surfels adds to a particle.
  Field<float> family_stiffness;
  /// The deepest penetration of a particle's surfels in any pair, when the last step ended.
  Field<float> pressed;
  /// The penetration into colliders when the last step ended, as Σ depth · n nᵀ, which tells a floor from a
  /// wall.
  Field<Sym3f> borne;
  /// Where a settling particle last bore on a collider, as a rest offset from it, or zero.
  Field<Vec3f> seats;
  /// The deepest penetration in any pair after the last solve, as a float's bits for atomic_max().
  int* pair_depths = nullptr;

  /// The force on particles that have moved by the last sweep's `move`, under the present friction limits.
  template <class T>
  SINEW_FN Vec3<T> force(Lanes<T> i, const Vec3<T>& move) const {
    auto total = Vec3<T>::zero();
    for_each_touch(i, move, swings,
                   [&](T, const Vec3<T>&, const Vec3<T>& n, const Barrier<T>& b) { total += n * b.push; });
    if (any(friction_limit[i] > T(0))) total += friction(i, move, swings).force;
    return total;
  }

  /// The part of the force, at the move that settle() last saw, that is due to one collider. Colliders share
  /// the friction as they share its limit.
  template <class T>
  SINEW_FN Vec3<T> force_of(int collider, Lanes<T> i, const Vec3<T>& move) const {
    auto total = Vec3<T>::zero();
    T limit = 0;
    const auto add = [&](T coefficient, const Vec3<T>&, const Vec3<T>& n, const Barrier<T>& b) {
      total += n * b.push;
      limit += b.push * coefficient;
    };
    for (int k = 0; k < 2 && has_bearings(i); ++k) {
      Bearing<T> bearing = bearings[k][i];
      bearing.weight =
          select(abs(bearing.collider - static_cast<float>(collider)) < T(0.5F), bearing.weight, T(0));
      if (any(bearing.weight > T(0)))
        add(bearing.friction, bearing.surface_move, bearing.normal,
            push_of(i, bearing, move + settled_swings[k][i]));
    }
    for_each_ball_touch(i, move, collider, collider + 1, add);
    if (!any(limit > T(0))) return total;
    return total + friction(i, move, settled_swings).force * min(limit / (friction_limit[i] + kTiny), T(1));
  }

  /// Brings the friction limits up to date, and returns the force with its stiffness. `move` is `blend` of
  /// the way from that of the last call to that of the last sweep. The limits go `follow` of the way to what
  /// the present pressures allow.
  template <class T>
  SINEW_FN Support<T> settle(Lanes<T> i, const Vec3<T>& move, float blend = 1, float follow = 1) const {
    for (int k = 0; k < 2 && has_bearings(i); ++k)
      settled_swings[k].set(i, settled_swings[k][i] + (swings[k][i] - settled_swings[k][i]) * blend);
    Support<T> support;
    T hardest = 0;
    T limit = 0;
    for_each_touch(i, move, settled_swings,
                   [&](T coefficient, const Vec3<T>& motion, const Vec3<T>& n, const Barrier<T>& b) {
                     support.force += n * b.push;
                     support.stiffness += outer(n) * b.stiffness;
                     limit += b.push * coefficient;
                     // Two jaws press alike, and a friction plane that flipped between them would stall the
                     // solve.
                     const Mask<T> takes_over = b.push > 1.5F * hardest;
                     normal.set(i, select(takes_over, n, normal[i]));
                     surface_move.set(i, select(takes_over, motion, surface_move[i]));
                     hardest = max(hardest, b.push);
                   });
    pressure.set(i, hardest);
    if (i.first < particles.solid_end) allowed.set(i, limit);
    if (follow < 1) limit = friction_limit[i] + (limit - friction_limit[i]) * follow;
    friction_limit.set(i, limit);
    if (!any(limit > T(0))) return support;
    const Support<T> rubbing = friction(i, move, settled_swings);
    return {support.force + rubbing.force, support.stiffness + rubbing.stiffness};
  }

  /// Takes a solid's friction limits `follow` of the way to a multiple of those that were last `allowed`.
  template <class T>
  SINEW_FN void follow_allowed(Lanes<T> i, float multiple, float follow) const {
    friction_limit.set(i, friction_limit[i] + (allowed[i] * multiple - friction_limit[i]) * follow);
  }

  /// Tops up the stiffness that settle() has found. See kBearingStiffnessKept.
  template <class T>
  SINEW_FN Sym3<T> keep_stiffness(Lanes<T> i, const Sym3<T>& stiffness) const {
    if (!has_bearings(i)) return stiffness;
    const Sym3<T> kept = topped_up(stiffness, counted[i], kBearingStiffnessKept);
    counted.set(i, kept * bears[i]);
    return kept;
  }

  /// Notes how far a sweep's moment swings the bearings' points, and returns the couple of their forces.
  template <class T>
  SINEW_FN Couple<T> swing(Lanes<T> i, const Vec3<T>& move, const Mat3<T>& moment) const {
    auto couple = Couple<T>::zero();
    for (int k = 0; k < 2 && has_bearings(i); ++k) {
      const Bearing<T> bearing = bearings[k][i];
      swings[k].set(i, moment * bearing.lever);
      const Barrier<T> b = push_of(i, bearing, move + swings[k][i]);
      const Support<T> rubbing = k == 0 ? friction(i, move, swings) : Support<T>{};
      couple.add(bearing.normal * b.push + rubbing.force, b.stiffness + 0.5F * trace(rubbing.stiffness),
                 bearing.lever);
    }
    return couple;
  }

  /// Returns the friction. It acts at the point of the first bearing, if there is one.
  template <class T>
  SINEW_FN Support<T> friction(Lanes<T> i, Vec3<T> move, const Field<Vec3f>* swung) const {
    if (has_bearings(i)) move += swung[0][i];
    return coulomb_spring(grip[i], move - surface_move[i], normal[i],
                          has_bearings(i) ? grip_stiffness(i) : contact_stiffness(i), friction_limit[i]);
  }

  template <class T>
  SINEW_FN bool has_bearings(Lanes<T> i) const {
    return i.first < particles.solid_end && any(bears[i] > T(0));
  }

  /// A contact's tangential stiffness is about its normal stiffness (Mindlin 1949), which grows with the
  /// load.
  template <class T>
  SINEW_FN T grip_stiffness(Lanes<T> i) const {
    const T load =
        min(6.0F * trace(borne[i]) / (touching::kBearingRange * particles.body(i).spacing), T(0.4F));
    return select(bears[i] > T(0),
                  particles.contact_spring[i] *
                          max(load, T(particles.body(i).least_radius / particles.body(i).spacing)) +
                      particles.contact_mass[i] * inertia.solid,
                  contact_stiffness(i));
  }

 private:
  template <class T>
  SINEW_FN Barrier<T> push_of(Lanes<T> i, const Bearing<T>& bearing, const Vec3<T>& move) const {
    const float range = touching::kBearingRange * particles.body(i).spacing;
    const Barrier<T> b =
        barrier(1.0F - (bearing.depth - dot(bearing.normal, move)) / range, touching::kBearingKnee);
    const T stiffness = contact_stiffness(i) * bearing.weight;
    return {b.push * range * stiffness, b.stiffness * stiffness};
  }

  /// Calls `visit(friction, the collider's move, normal, barrier)`.
  template <class T, class Visit>
  SINEW_FN void for_each_touch(Lanes<T> i, const Vec3<T>& move, const Field<Vec3f>* swung,
                               Visit visit) const {
    for (int k = 0; k < 2 && has_bearings(i); ++k) {
      const Bearing<T> bearing = bearings[k][i];
      if (any(bearing.weight > T(0)))
        visit(bearing.friction, bearing.surface_move, bearing.normal,
              push_of(i, bearing, move + swung[k][i]));
    }
    for_each_ball_touch(i, move, 0, collider_count, visit);
  }
};

}  // namespace sinew
