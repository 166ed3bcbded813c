// How close the two sides of a pair may come, and how a move changes their gap.
#pragma once

#include "contact/barrier.h"
#include "contact/contact_nodes.h"
#include "contact/pair_list.h"
#include "model/particles.h"

namespace sinew {

/// The numbers that keep pairs apart. Unless said otherwise, each is a part of the pair's activation
/// distance.
namespace guard {

/// A pair that begins too close is thinned until its distance is this part of its whole thickness. The
/// barrier then acts on it only faintly, and parts it by degrees instead of with a kick.
inline constexpr float kThinnedFill = 0.95F;

/// With a smaller gap, or a smaller thickness scale, rounding decides which way the pair's normal points.
inline constexpr float kLeastLiveGap = 1e-3F;
inline constexpr float kLeastLiveScale = 2e-3F;

/// A move must leave this much gap, so that the next step starts where the barrier can still be solved.
inline constexpr float kWantedGap = 0.05F;

/// A pair that is already close need keep only this part of its present gap, so that it can go on closing
/// under a load.
inline constexpr float kKeptPartOfGap = 0.4F;

/// Below this gap a pair may not close any further. The last factor, a part of the present gap, allows for
/// rounding while the pair slides.
inline constexpr float kLeastGap = 0.01F;
inline constexpr float kRoundingAllowance = 0.999F;

/// That allowance could add up over many steps, so no move may end below this gap, whatever it began with. It
/// is five times kLeastLiveGap, and so no load can press a pair out of contact, however long it lasts.
inline constexpr float kLastGap = 0.005F;

/// The gap that a move must leave, given the present one. Both are in activation distances.
template <class T>
SINEW_FN T least_gap(T gap) {
  return max(min(kKeptPartOfGap * gap, T(kWantedGap)), clamp(kRoundingAllowance * gap, kLastGap, kLeastGap));
}

/// The search for a time of impact converges only linearly, so it stops within this multiple of the gap that
/// it looks for.
inline constexpr float kNearEnough = 1.5F;

/// A pair joins the solve within this distance. It is above 1, because the solver's answer differs from its
/// guess.
inline constexpr float kActingRange = 1.25F;

/// Each solve that ends in a crossing multiplies the pair's stiffness by the first of these factors. The
/// second caps the product, because a stiffer pair makes the solve slower.
inline constexpr float kStiffening = 3;
inline constexpr float kMostStiffnessScale = 30;

/// A pair under a lasting load keeps this part of its stiffening in the next step. It would otherwise cross,
/// and be solved again, in every step.
inline constexpr float kStiffeningKept = 0.9F;

/// A retreat keeps this part of the safe part of a move. Keeping all would leave no margin for the retreats
/// of neighbours.
inline constexpr float kRetreatPart = 0.6F;

/// Stands for the time of impact of a pair that has none. Real times are parts of the move, from 0 to 1.
inline constexpr float kNoImpact = 2;

}  // namespace guard

/// The distances that a pair keeps, in metres. Its two sides never come closer than `hard + thickness_scale ·
/// core`. The barrier acts over a further `thickness_scale · activation_distance`.
template <class T>
struct PairSize {
  T hard, core, activation_distance;

  static SINEW_FN PairSize of(const PairTile<T>& pair, Mask<T> are_edges,
                              Records<ContactSize<float>> contact_sizes, const Particles& particles) {
    const ContactSize<T> a = contact_sizes[pair.vertex[0]];
    const ContactSize<T> b = contact_sizes[pair.vertex[3]];
    // A centre cannot slip past a triangle as it could past another, so it needs less of a core.
    const T core = (a.radius * (1.0F - a.has_shell) + b.radius * (1.0F - b.has_shell)) *
                   select(are_edges, T(0.5F), T(0.1F));
    const auto pushing = [&](int k, const ContactSize<T>& own,
                             const ContactSize<T>& other) SINEW_INLINE_LAMBDA {
      const T radius = select(own.is_solid > T(0), kBackstop * own.radius, own.radius);
      const Mask<T> meets_no_solid = own.is_solid > other.is_solid;
      if (!any(meets_no_solid)) return radius;
      const T least = from_lanes<T>(
          [&](int lane) { return particles.body(Lanes<float>{pair.vertex[k][lane]}).least_radius; });
      return select(meets_no_solid, max(radius, least), radius);
    };
    // Against a sphere this is only a backstop: see ColliderBalls::reach().
    T reach = (pushing(0, a, b) + pushing(3, b, a)) * select(a.hard_radius > T(0), T(0.5F), T(1));
    if (const Mask<T> is_in_one_shell = abs(a.body - b.body) < a.has_shell; any(is_in_one_shell)) {
      const T least = min(min(a.self_reach, b.self_reach), min(contact_sizes[pair.vertex[1]].self_reach,
                                                               contact_sizes[pair.vertex[2]].self_reach));
      reach = select(is_in_one_shell, min(reach, least), reach);
    }
    return {a.hard_radius + b.hard_radius, core, reach - core};
  }
};

/// What the guard looks at, other than the pairs.
struct MotionFields {
  Particles particles;
  State state;
  const ContactNode* nodes = nullptr;
  Records<ContactSize<float>> contact_sizes;
  Records<Vec3f> move;
  float thinned_fill = guard::kThinnedFill;  ///< This step's value of guard::kThinnedFill.
};

/// A pair at the start of a step, with its move.
template <class T>
struct PairMotion {
  PairVertices<T> start, move;
  Mask<T> are_edges;
  ClosestPoints<T> closest;
  PairSize<T> size;
  T thickness_scale;
  T kept_scale;  ///< The thickness scale that later steps inherit. It grows only as far as the pair has room.
  T floor;       ///< The distance at which the gap is zero.
  T activation_distance;
  T gap;

  SINEW_FN PairMotion(const MotionFields& fields, const PairTile<T>& pair, Mask<T> edges, T remembered_scale)
      : are_edges(edges), size(PairSize<T>::of(pair, are_edges, fields.contact_sizes, fields.particles)) {
    are_balls(pair) ? start_balls(fields, pair) : start_any(fields, pair);
    const T room = (closest.distance - size.hard) / (size.core + size.activation_distance + kTiny);
    kept_scale = clamp(room, remembered_scale, 1);
    thickness_scale = clamp(room / fields.thinned_fill, kept_scale, 1);
    floor = size.hard + thickness_scale * size.core;
    activation_distance = thickness_scale * size.activation_distance;
    gap = closest.distance - floor;
  }

  /// Whether contact can act on the pair. Sides that all but coincide have no direction to be parted in, and
  /// can only have started so, or been crushed.
  SINEW_FN Mask<T> is_live() const {
    return activation_distance > T(0) && gap > guard::kLeastLiveGap * activation_distance &&
           thickness_scale > T(guard::kLeastLiveScale);
  }

  /// Finds when the move first brings the gap down to `least`.
  SINEW_FN TimeOfImpact<T> time_of_impact(T least, Mask<T> matters) const {
    return TimeOfImpact<T>::of(start, move, are_edges, closest, floor + least,
                               floor + min(guard::kNearEnough * least, 0.5F * (least + gap)), matters);
  }

 private:
  static SINEW_FN bool are_balls(const PairTile<T>& pair) {
    int differences = 0;
    for (int lane = 0; lane < kWidth<T>; ++lane) differences |= pair.vertex[0][lane] ^ pair.vertex[1][lane];
    return differences == 0;
  }

  SINEW_FN void start_any(const MotionFields& fields, const PairTile<T>& pair) {
    start =
        pair.gather_offsets(fields.state.position).moved(pair.gather_offsets(fields.state.position_low), 1);
    move = pair.gather_offsets(fields.move);
    closest = ClosestPoints<T>::of(start, are_edges);
  }

  /// Does the work of start_any() more cheaply, for a tile in which every pair is of two balls.
  SINEW_FN void start_balls(const MotionFields& fields, const PairTile<T>& pair) {
    const auto offset = [&](Records<Vec3f> values)
                            SINEW_INLINE_LAMBDA { return values[pair.vertex[3]] - values[pair.vertex[0]]; };
    const Vec3<T> apart = offset(fields.state.position) + offset(fields.state.position_low);
    const Vec3<T> parting = offset(fields.move);
    start = {{Vec3<T>::zero(), Vec3<T>::zero(), apart, apart}};
    move = {{Vec3<T>::zero(), Vec3<T>::zero(), parting, parting}};
    const Vec3<T> normal = normalized(-apart);
    closest = {{1, 0, -1, 0}, normal, -dot(normal, apart)};
  }
};

}  // namespace sinew
