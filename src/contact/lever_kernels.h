// The kernels that pass forces on surfels to the particles. See surfel_fields.h.
#pragma once

#include "contact/collider_contact.h"
#include "contact/surfel_fields.h"
#include "exec/atomic.h"

namespace sinew {

/// A convex collider at the end of a move, as a particle sees it.
template <class T>
struct ColliderObstacle {
  const MovingCollider& collider;
  Vec3<T> position, low, move;
  float spacing;

  SINEW_FN Ground<T> under(const Vec3<T>& point, const Vec3<T>& /*facing*/) const {
    // ColliderBalls::for_each_ball_touch() explains this rounding.
    const Vec3<T> near = shortened(position + move + point, spacing);
    const Vec3<T> beyond = (((position - near) + move) + point) + low;
    const Clearance<T> plane = collider.shape.obstacle(
        collider.start(position + point), collider.end(near, Vec3<T>::zero()), T(-0.02F * spacing));
    const Vec3<T> normal = as<T>(collider.rotation) * plane.normal;
    return {{plane.distance + dot(normal, beyond), normal}, Sym3<T>::identity(collider.shape.curvature()), 1};
  }
};

struct LeverFields : SurfelFields {
  ColliderContact contact;
  Field<float> has_lever;  ///< Something may press on the particle's surfels in this solve.
  /// For each tile, the last solve in which one of its particles or their neighbours had a lever.
  int* solves;
  int solve;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return contact.skips(i);
  }
};

/// Lays each particle's bearings on the colliders, and finds the particles that levers will act on.
struct LayLevers : LeverFields, NearTiles {
  static constexpr const char* kName = "surfels: lay";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> move;
  Field<float> reach;
  const int* first_share;  ///< Null if no pair acts.

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (any(has_lever[i] > T(0))) couples.set(i, bonds, Couple<T>::zero());
    contact.family_stiffness.set(i, T(0));
    const T bears = are_near_colliders(i, move[i], reach[i]) ? lay_bearings(i) : T(0);
    const T is_paired = from_lanes<T>([&](int lane) {
      contact.pair_depths[i.first + lane] = 0;
      return first_share && first_share[i.first + lane] < first_share[i.first + lane + 1] ? 1.0F : 0.0F;
    });
    const Mask<T> acts = bears + is_paired * reach[i] > T(0);
    contact.bears.set(i, bears);
    has_lever.set(i, select(acts, T(1), T(0)));
    contact.leverage.set(i, T(1));
    if (!any(acts)) return;

    auto lean = Vec3<T>::zero();
    atomic_max(solves + i.tile(), solve);
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      lean += bond.xi * bond.weight;
      for_each_lane<T>(acts && bond.weight > T(0),
                       [&](int lane) { atomic_max(solves + bond.j[lane] / kTile, solve); });
    });
    const T overhang = length(transposed(lever_maps[i]) * lean) * reach[i];
    contact.leverage.set(i, select(acts, square(1.0F + 0.8F * overhang), T(1)));
  }

 private:
  /// Stores each particle's two deepest bearings. Returns 1 in the lanes that have any.
  template <class T>
  SINEW_FN T lay_bearings(Lanes<T> i) const {
    const SurfelList<T> list(*this, [&](int lane) { return i.first + lane; });
    const Carrier<T> carrier = carriers[i];
    const BodyConstants& body = contact.particles.body(i);
    const T range = touching::kActingRange * body.spacing + 0.5F * length(move[i]);
    Bearing<T> kept[2] = {Bearing<T>::none(), Bearing<T>::none()};
    T depths[2] = {-1e9F, -1e9F};
    auto seat = Vec3<T>::zero();
    for (int c = 0; c < contact.collider_count; ++c) {
      const MovingCollider& collider = contact.colliders[c];
      if (collider.shape.is_blade) continue;
      const ColliderObstacle<T> obstacle{collider, contact.state.position[i], contact.state.position_low[i],
                                         move[i], body.spacing};
      const Ground<T> end = obstacle.under(Vec3<T>::zero(), Vec3<T>::zero());
      const T distance =
          min(end.distance, collider.shape.clearance(collider.start(obstacle.position)).distance);
      if (!any(distance < 1.5F * carrier.reach + range && carrier.reach > T(0))) continue;
      DeepestTouch<T> deepest(body.spacing, dot(end.normal, contact.borne[i] * end.normal));
      const auto may_touch = [&](const Surfel<T>& surfel)
                                 SINEW_INLINE_LAMBDA { return dot(surfel.normal, end.normal) < T(0.3F); };
      for (auto chosen = list.choose(placed, may_touch); chosen.has_next();) {
        const Surfel<T> surfel = chosen.next(placed);
        const Touch<T> touch = deepest.press(surfel, obstacle);
        deepest.add(touch, DeepestTouch<T>::facing(surfel, touch));
      }
      if (body.is_settling) steady(i, deepest.touch, seat);
      T depth = deepest.touch.depth + carrier.margin;
      Bearing<T> bearing = bearing_of(i, obstacle, deepest.touch, carrier);
      bearing.collider = static_cast<float>(c);
      const T start = bearing.depth - dot(bearing.normal, bearing.surface_move);
      depth = select(deepest.touch.weight > T(0) && max(depth, start) > -range, depth, T(-1e9F));
      SINEW_UNROLL
      for (int k = 0; k < 2; ++k) {
        const Mask<T> is_deeper = depth > depths[k];
        const auto swap = [&](T& a, T& b) SINEW_INLINE_LAMBDA {
          const T old = a;
          a = select(is_deeper, b, a);
          b = select(is_deeper, old, b);
        };
        swap(depths[k], depth);
        SINEW_UNROLL
        for (int n = 0; n < Bearing<T>::kComponents; ++n) swap(kept[k].component(n), bearing.component(n));
      }
    }
    for (int k = 0; k < 2; ++k) {
      contact.bearings[k].set(i, kept[k]);
      contact.settled_swings[k].set(i, Vec3<T>::zero());
    }
    contact.seats.set(i, seat);
    contact.counted.set(i, Sym3<T>::zero());
    return select(depths[0] > T(-1e8F), T(1), T(0));
  }

  /// A particle touches at one point in a solve. Under a heavy load it tips away from that point, so the next
  /// solve touches at its other end, and it rocks for ever. So the point that bears a settling particle's
  /// load, its *seat*, moves only part of the way in each solve. That does not change where it comes to rest.
  template <class T>
  SINEW_FN void steady(Lanes<T> i, Touch<T>& touch, Vec3<T>& seat) const {
    const Vec3<T> normal = normalized(touch.normal);
    const Sym3<T> borne = contact.borne[i];
    const Mask<T> bears_load = dot(normal, borne * normal) > 0.9F * trace(borne) && touch.weight > T(0);
    if (!any(bears_load)) return;
    const Mat3<T> f = gradients[i];
    const Vec3<T> last = contact.seats[i];
    const Vec3<T> back = select(bears_load && squared_length(last) > T(0),
                                (f * last - touch.point) * touching::kSeatKept, Vec3<T>::zero());
    touch.point += back;
    touch.depth -= dot(normal, back);
    seat = select(bears_load, inverted(f) * touch.point, seat);
  }

  template <class T>
  SINEW_FN Bearing<T> bearing_of(Lanes<T> i, const ColliderObstacle<T>& obstacle, const Touch<T>& touch,
                                 const Carrier<T>& carrier) const {
    const MovingCollider& collider = obstacle.collider;
    const Vec3<T> normal = normalized(touch.normal);
    const Vec3<T> lever = lever_maps[i] * touch.point;
    const Vec3<T> surface_move =
        collider.motion(collider.end(obstacle.position, obstacle.move + touch.point));
    const Vec3<T> relative = obstacle.move + moments[i] * lever - surface_move;
    const T start = touch.depth + carrier.margin + dot(normal, relative);
    const T depth = touching::eased(
        start, dot(normal, contact.borne[i] * normal),
        easing * touching::part_of_easing(contact.particles.body(i).is_settling) * carrier.spacing,
        length(across(relative, normal)), T(collider.shape.curvature()));
    return {normal,
            lever,
            surface_move,
            depth + dot(normal, surface_move),
            touch.weight,
            sqrt(collider.friction * contact.particles.body(i).friction),
            0};
  }
};

/// Starts a sweep's contact: finds each family's moment under the move, and the couples that colliders exert.
struct SwingLevers : LeverFields {
  static constexpr const char* kName = "surfels: levers";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> probe;
  bool has_moments;  ///< The elastic sweep has found them. See WantedMoments.

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (!any(has_lever[i] > T(0))) return;
    if (!has_moments || contact.particles.body(i).is_plastic) find_moments(i);
    couples.set(i, bonds,
                contact.has_bearings(i) ? contact.swing(i, probe[i], moments[i]) : Couple<T>::zero());
  }

 private:
  template <class T>
  SINEW_FN void find_moments(Lanes<T> i) const {
    const Vec3<T> move = probe[i];
    auto moment = Mat3<T>::zero();
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      moment += outer(probe[bond.j] - move, bond.xi * bond.weight);
    });
    moments.set(i, moment);
  }
};

/// Ends a sweep's contact: spreads each couple over its family's bonds, as forces.
struct SpreadCouples : LeverFields {
  static constexpr const char* kName = "surfels: couples";
  static constexpr StepStage kStage = StepStage::contact;
  Field<Vec3f> force;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    if (solves[i.tile()] != solve) return;
    Vec3<T> sum = force[i];
    auto lean = Vec3<T>::zero();
    T stiffness = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> xi = bond.xi * bond.weight;
      const Couple<T> other = couples[bond.j];
      sum -= other.matrix * xi;
      stiffness += other.stiffness * bond.weight;
      lean += xi;
    });
    force.set(i, sum - couples.own(i, bonds).matrix * lean);
    contact.family_stiffness.set(i, max(stiffness * (2 * contact.particles.body(i).spacing),
                                        contact.family_stiffness[i] * kStiffnessKept));
  }
};

}  // namespace sinew
