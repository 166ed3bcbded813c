// The kernels that keep pairs from crossing, whatever the solver has come up with.
#pragma once

#include "contact/contact_nodes.h"
#include "contact/jaws.h"
#include "contact/pair_list.h"
#include "exec/atomic.h"
#include "exec/launch.h"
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

/// A retreat keeps this part of the safe part of a move. Keeping all would leave no margin for the retreats
/// of neighbours.
inline constexpr float kRetreatPart = 0.6F;

/// Stands for the time of impact of a pair that has none. Real times are parts of the move, from 0 to 1.
inline constexpr float kNoImpact = 2;

}  // namespace guard

/// A pair at the start of a step, with its move.
template <class T>
struct PairMotion {
  PairVertices<T> start, move;
  Mask<T> are_edges;
  ClosestPoints<T> closest;
  T thickness_scale;
  T kept_scale;  ///< What it keeps of that for later steps, which is no more than it has room for.
  T floor;       ///< The distance at which the gap is zero.
  T activation_distance;
  T gap;

  SINEW_FN PairMotion(const PairList& pairs, Lanes<T> p, const State& state, Records<Vec3f> moves,
                      float thinned_fill)
      : start(pairs.gather_offsets(state.position, p).moved(pairs.gather_offsets(state.position_low, p), 1)),
        move(pairs.gather_offsets(moves, p)),
        are_edges(pairs.size[p].are_edges > T(0)),
        closest(ClosestPoints<T>::of(start, are_edges)) {
    const PairSize<T> size = pairs.size[p];
    const T room = (closest.distance - size.hard) / (size.core + size.activation_distance + kTiny);
    kept_scale = clamp(room, pairs.memory[p].thickness_scale, 1);
    thickness_scale = clamp(room / thinned_fill, kept_scale, 1);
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
};

/// What ExaminePairs has found out about each pair on the broad phase's list.
struct Findings {
  int count = 0;
  int* is_acting = nullptr;  ///< How many of its two parts do: its surfels, and the rest of it.
  int* place_among_acting = nullptr;
  Field<float> safe_time;  ///< The time of impact, or guard::kNoImpact.
  Records<Vec3f> common_move;

  // What ExamineTouches has found out, if the scene has solids.
  bool has_solids = false;
  Field<float>
      least_expected;  ///< A move that ends with a smaller gap is not what the touches were laid for.
  Field<float> has_touch;
  Records<PairPlane<float>> touch_planes;
  Records<PairLevers<float>> touch_levers;

  void allocate(Storage& storage, int capacity) {
    is_acting = storage.array<int>(capacity);
    place_among_acting = storage.array<int>(capacity + 1);
    storage.allocate(capacity, safe_time, common_move);
    if (has_solids) storage.allocate(capacity, least_expected, has_touch, touch_planes, touch_levers);
  }
};

struct GuardFields {
  Particles particles;
  State state;
  const ContactNode* nodes = nullptr;
  Records<Vec3f> move;
  Field<float> is_free;
  Field<float> disturbed;
  FoundPairs pairs;
  Findings findings;
  int* blamed = nullptr;  ///< For each particle: one more than a pair that it would cross in, or zero.
  float thinned_fill = guard::kThinnedFill;  ///< In this step.

  SINEW_FN void touch(int i) const { disturbed.set(i, max(disturbed[i], kTouched)); }
};

struct ExamineFields : GuardFields {
  bool is_guess;      ///< The move is the step's first guess, so a crossing does not stiffen the pair.
  bool has_advanced;  ///< The last attempt at a step was taken, so its friction carries over.
  const int* found;   ///< If set, the list has only this many pairs, and the rest of it is room.
  PairCounts* tally;
  IdleBodies idle;

 protected:
  /// Zero for a pair that has only idle bodies and colliders in it. It keeps its memory, and does not act.
  template <class T>
  SINEW_FN T awake(Lanes<T> p) const {
    if (found && p.first >= *found) return T(0);
    if (!idle.bodies) return T(1);
    return from_lanes<T>([&](int lane) {
      const auto steps = [&](int k) {
        const int body = nodes[pairs.vertex(p, k)[lane]].body;
        return body < particles.body_count && !idle.has(body);
      };
      return steps(0) || steps(3) ? 1.0F : 0.0F;
    });
  }
};

/// Finds which pairs the move would take too close, and which come near enough for the barrier to act.
struct ExaminePairs : ExamineFields {
  static constexpr const char* kName = "pairs: examine";
  static constexpr StepStage kStage = StepStage::contact;
  const MovingCollider* colliders;
  int collider_count;

  template <class T>
  SINEW_FN Sums<T, 3> operator()(Lanes<T> p) const {
    const Mask<T> is_awake = awake(p) > T(0);
    if (!any(is_awake)) {
      for (int lane = 0; lane < kWidth<T>; ++lane) findings.is_acting[p.first + lane] = 0;
      findings.safe_time.set(p, T(guard::kNoImpact));
      return Sums<T, 3>::zero();
    }
    PairMotion<T> pair(pairs, p, state, move, thinned_fill);
    if (collider_count > 1) give_way_to_jaws(p, pair);
    const T least =
        guard::least_gap(pair.gap / (pair.activation_distance + kTiny)) * pair.activation_distance;
    const TimeOfImpact<T> impact = pair.time_of_impact(least, pair.is_live());
    Mask<T> hits = impact.hits;
    const PairVertices<T> end = pair.start.moved(pair.move, 1);
    T overshoot = 0;
    if (any(hits)) {
      const auto moves_freely = [&](int k) { return is_free[pairs.vertex(p, k)]; };
      const T motion =
          squared_length(pair.move.at[1]) + squared_length(pair.move.at[2]) + squared_length(pair.move.at[3]);
      hits = hits && motion > T(0) &&
             moves_freely(0) + moves_freely(1) + moves_freely(2) + moves_freely(3) > T(0);
      const T leeway = from_lanes<T>([&](int lane) {
        return max(nodes[pairs.vertex(p, 0)[lane]].leeway, nodes[pairs.vertex(p, 3)[lane]].leeway);
      });
      overshoot = pair.floor - dot(impact.closest.normal, impact.closest.combine(end)) - leeway;
    }

    PairMemory<T> memory = pairs.memory[p];
    memory.thickness_scale = pair.kept_scale;
    if (is_guess)
      memory = {has_advanced ? memory.next_grip : memory.grip, pair.kept_scale, Vec3<T>::zero(), 0};
    const T end_gap = Slab<T>(end, pair.are_edges, pair.closest.normal).width() - pair.floor;
    const T nearest = min(pair.gap, end_gap);
    memory.stiffness_scale =
        select(pair.is_live() && nearest < guard::kActingRange * pair.activation_distance,
               max(memory.stiffness_scale, T(1)), memory.stiffness_scale);
    if (!is_guess)
      memory.stiffness_scale =
          select(hits, min(guard::kStiffening * memory.stiffness_scale, T(guard::kMostStiffnessScale)),
                 memory.stiffness_scale);
    const PairMemory<T> before = pairs.memory[p];
    pairs.memory.set(p, {select(is_awake, memory.grip, before.grip),
                         select(is_awake, memory.thickness_scale, before.thickness_scale),
                         select(is_awake, memory.next_grip, before.next_grip),
                         select(is_awake, memory.stiffness_scale, T(0))});
    for (int lane = 0; lane < kWidth<T>; ++lane)
      findings.is_acting[p.first + lane] = pairs.memory[p.first + lane].stiffness_scale > 0 ? 1 : 0;
    findings.safe_time.set(p, select(hits, impact.time, T(guard::kNoImpact)));
    return {select(hits, T(1), T(0)), select(hits && overshoot > T(0), T(1), T(0)),
            pairs.has_solids ? is_unexpected(p, end_gap) : T(0)};
  }

  SINEW_FN void finish(const Sums<float, 3>& sums) const {
    tally->verdict = {static_cast<int>(sums[0]), static_cast<int>(sums[1])};
    tally->needs_touches[found ? 1 : 0] =
        is_guess || found || sums[0] + sums[2] > 0 || tally->too_deep > 0 ? 1 : 0;
  }

 private:
  template <class T>
  SINEW_FN T is_unexpected(Lanes<T> p, T end_gap) const {
    if (!is_guess && !found) return select(end_gap < findings.least_expected[p], T(1), T(0));
    const T leeway = from_lanes<T>([&](int lane) {
      const int i = pairs.vertex(p, 0)[lane];
      return i < particles.solid_end ? nodes[i].leeway : 1e9F;
    });
    findings.least_expected.set(p, min(end_gap, 4.0F * leeway) - 0.7F * leeway);
    return 0;
  }

  /// Thins the cloth that an edge or a corner of a collider presses on another collider, and at last lets it
  /// go.
  template <class T>
  SINEW_FN void give_way_to_jaws(Lanes<T> p, PairMotion<T>& pair) const {
    const T has_collider = from_lanes<T>([&](int lane) {
      const int first = pairs.vertex(p, 0)[lane];
      const int second = pairs.vertex(p, 3)[lane];
      return min(first, second) >= particles.solid_end && max(first, second) >= particles.cloth_end ? 1.0F
                                                                                                    : 0.0F;
    });
    const T thickness = pairs.size[p].activation_distance;
    const Mask<T> is_pressed = has_collider > T(0) && pair.gap < 2.0F * thickness;
    if (!any(is_pressed)) return;

    const Vec3<T> on_first = state.position[pairs.vertex(p, 0)] +
                             pair.start.at[1] * select(pair.are_edges, pair.closest.weights[1], T(0));
    const Jaws<T> around(colliders, collider_count,
                         on_first - pair.closest.normal * (pair.closest.distance - 0.5F * pair.gap));
    const T fitting = clamp(around.half_room(), 0, pair.gap) / (jaws::kLeastGap * thickness + kTiny);
    const T scale =
        select(is_pressed && around.close_on(thickness), min(pair.kept_scale, fitting), pair.kept_scale);
    // One that has been let go may pass to the wrong side, so it stays loose until they open.
    const Mask<T> is_let_go = is_pressed && around.hold(thickness) &&
                              select(around.half_room() < 3.0F * thickness,
                                     min(scale, pairs.memory[p].thickness_scale), scale) < T(jaws::kThinnest);
    pair.activation_distance =
        select(is_let_go, T(0), select(scale < pair.kept_scale, scale * thickness, pair.activation_distance));
    pair.kept_scale = select(is_let_go, T(0), scale);
  }
};

/// Works out how each crossing pair moves as a whole: with whatever of it is held, or else with its mass.
struct BlameParticles : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int p) const {
    if (findings.safe_time[p] > 1) return;
    Vec3f momentum{}, held_moves{};
    float mass = 0;
    float held = 0;
    for (const int* list : pairs.vertices) {
      const int i = list[p];
      const float own_mass = particles.mass(Lanes<float>{i});
      momentum += move[i] * own_mass;
      mass += own_mass;
      held_moves += move[i] * (1 - is_free[i]);
      held += 1 - is_free[i];
      atomic_max(blamed + i, p + 1);
    }
    findings.common_move.set(p, held > 0 ? held_moves / held : momentum / mass);
  }
};

/// Takes back the part of a pair's relative motion that would make it cross, like an inelastic impact.
struct Retreat : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int i) const {
    const int p = blamed[i] - 1;
    blamed[i] = 0;
    if (p < 0 || is_free[i] == 0) return;
    const Vec3f common = findings.common_move[p];
    move.set(i, common + (move[i] - common) * (guard::kRetreatPart * findings.safe_time[p]));
    touch(i);
  }
};

/// The last resort: particles stay where they are for this step, but keep their speed.
struct Freeze : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> held_back;
  bool freezes_all;
  int* has_frozen;

  SINEW_FN void operator()(int i) const {
    const bool is_blamed = blamed[i] > 0;
    blamed[i] = 0;
    if (!(is_blamed || freezes_all) || is_free[i] == 0 || move[i] == Vec3f{}) return;
    held_back.set(i, move[i]);
    move.set(i, Vec3f{});
    touch(i);
    atomic_max(has_frozen, 1);
  }
};

}  // namespace sinew
