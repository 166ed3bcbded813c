// The kernels that keep pairs from crossing, whatever the solver has come up with.
#pragma once

#include "contact/jaws.h"
#include "contact/pair_motion.h"
#include "exec/atomic.h"
#include "exec/launch.h"

namespace sinew {

/// What ExaminePairs has found out about each pair on the broad phase's list.
struct Findings {
  int count = 0;
  /// How many contacts of the pair act, from 0 to 2: that of its surfels, and that of its primitives.
  int* is_acting = nullptr;
  int* place_among_acting = nullptr;
  Field<float> safe_time;  ///< The time of impact, or guard::kNoImpact.
  Sieve near;              ///< The pairs that need a close look, by ExaminePairs and then by ExamineTouches.

  // What ExamineTouches has found out, if the scene has solids.
  bool has_solids = false;
  Field<float> distance;  ///< At the end of the move, the sides are at least this far apart.
  Field<float> has_touch;
  Records<PairPlane<float>> touch_planes;
  Records<PairLevers<float>> touch_levers;

  void allocate(Storage& storage, int capacity) {
    is_acting = storage.array<int>(capacity);
    place_among_acting = storage.array<int>(capacity + 1);
    storage.allocate(capacity, safe_time);
    near.allocate(storage, capacity);
    if (has_solids) storage.allocate(capacity, distance, has_touch, touch_planes, touch_levers);
  }
};

struct GuardFields : MotionFields {
  Field<float> is_free;
  Field<float> disturbed;
  FoundPairs pairs;
  Findings findings;
  /// For each particle, one plus the index of a crossing pair that it is in, or zero.
  int* blamed = nullptr;

  SINEW_FN void touch(int i) const { disturbed.set(i, max(disturbed[i], kTouched)); }
};

struct ExamineFields : GuardFields {
  bool is_guess;      ///< The move is the step's first guess.
  bool has_advanced;  ///< The last attempt at a step was taken, so its friction carries over.
  const int* found;   ///< If not null, this is the number of pairs, and the rest of the list is spare room.
  PairCounts* tally;
  IdleBodies idle;

 protected:
  /// Returns false for the spare room at the end of a list, and for a pair of only idle bodies and colliders.
  /// Such a pair keeps its memory and does not act.
  template <class T>
  SINEW_FN Mask<T> is_awake(Lanes<T> p) const {
    const int count = found ? *found : pairs.count;
    if (!idle.bodies && p.first + kWidth<T> <= count) return T(1) > T(0);
    return from_lanes<T>([&](int lane) {
             const auto steps = [&](int k) {
               const int body = particles.body_of_tile[pairs.vertices[k][p.first + lane] / kTile];
               return body < particles.body_count && !idle.has(body);
             };
             return p.first + lane < count && (steps(0) || steps(3)) ? 1.0F : 0.0F;
           }) > T(0);
  }
};

/// Finds which pairs the move would take too close, and which come near enough for the barrier to act.
struct ExaminePairs : ExamineFields {
  static constexpr const char* kName = "pairs: examine";
  static constexpr StepStage kStage = StepStage::contact;
  const MovingCollider* colliders;
  int collider_count;
  Records<Vec3f> ends;
  const int* trap_of;  ///< See Traps.
  bool stiffens;  ///< A solve has proposed the move, and another may follow, so a crossing stiffens its pair.

  /// Chooses the pairs that are not known to be far apart. See SeparatingPlane.
  template <class Team>
  SINEW_FN void prepare(Team team, int begin, int end) const {
    using T = typename Team::Lane;
    findings.near.fill(team, begin, end, [&](Lanes<T> p) SINEW_INLINE_LAMBDA {
      for (int lane = 0; lane < kWidth<T>; ++lane) findings.is_acting[p.first + lane] = 0;
      findings.safe_time.set(p, T(guard::kNoImpact));
      if (pairs.has_solids) findings.has_touch.set(p, T(0));
      const Mask<T> matters = is_awake(p);
      if (!any(matters)) return matters;
      const SeparatingPlane<T> plane = pairs.separating_planes[p];
      if (!any(plane.is_far())) return matters;
      const PairVertices<T> end = pairs[p].gather(ends);
      const T width = Slab<T>(end, plane.are_edges > T(0), plane.direction).width();
      const Mask<T> is_near = !(width > T(1));
      if (!pairs.has_solids) return matters && is_near;
      const T distance =
          width * inverse_sqrt(squared_length(plane.direction) + kTiny) - rounding_at(end.at[0]);
      findings.distance.set(p, distance);
      if (is_guess) pairs.guessed_distance.set(p, distance);
      return matters && (is_near || is_unexpected(pairs[p], plane.are_edges > T(0), distance,
                                                  pairs.guessed_distance[p]));
    });
  }

  template <class T>
  SINEW_FN Sums<T, 3> operator()(Lanes<T> at) const {
    if (findings.near.count_from(at.first) <= 0) return Sums<T, 3>::zero();
    const PickedPairs<T> picked = findings.near.pick(pairs, at);
    const PairTile<T> tile = picked.tile();
    const SeparatingPlane<T> plane = pairs.separating_planes[picked.places()];
    PairMemory<T> memory = recall(picked.places(), plane.is_far());
    PairMotion<T> pair(*this, tile, plane.are_edges > T(0), memory.thickness_scale);
    if (collider_count > 1) give_way_to_jaws(tile, memory.thickness_scale, pair);
    if (trap_of) let_trapped_pass(tile, pair);
    const T least =
        guard::least_gap(pair.gap / (pair.activation_distance + kTiny)) * pair.activation_distance;
    const TimeOfImpact<T> impact = pair.time_of_impact(least, pair.is_live() && picked.is_real());
    Mask<T> hits = impact.hits;
    const PairVertices<T> end = pair.start.moved(pair.move, 1);
    T overshoot = 0;
    if (any(hits)) {
      const auto moves_freely = [&](int k) { return is_free[tile.vertex[k]]; };
      const T motion =
          squared_length(pair.move.at[1]) + squared_length(pair.move.at[2]) + squared_length(pair.move.at[3]);
      hits = hits && motion > T(0) &&
             moves_freely(0) + moves_freely(1) + moves_freely(2) + moves_freely(3) > T(0);
      overshoot = pair.floor - dot(impact.closest.normal, impact.closest.combine(end)) -
                  max(contact_sizes[tile.vertex[0]].leeway, contact_sizes[tile.vertex[3]].leeway);
    }

    const T distance = Slab<T>(end, pair.are_edges, pair.closest.normal).width();
    const T nearest = min(pair.gap, distance - pair.floor);
    memory.thickness_scale = pair.kept_scale;
    memory.stiffness_scale =
        select(pair.is_live() && nearest < guard::kActingRange * pair.activation_distance,
               max(memory.stiffness_scale, T(1)), is_guess ? T(0) : memory.stiffness_scale);
    if (stiffens)
      memory.stiffness_scale =
          select(hits, min(guard::kStiffening * memory.stiffness_scale, T(guard::kMostStiffnessScale)),
                 memory.stiffness_scale);
    pairs.memory.scatter(picked.real_places(), memory);
    pairs.separating_planes.scatter(picked.real_places(),
                                    {separating_direction(tile, pair, nearest, memory), plane.are_edges});
    for_each_lane<T>(picked.is_real() && memory.stiffness_scale > T(0),
                     [&](int lane) { findings.is_acting[picked.places()[lane]] = 1; });
    picked.write(findings.safe_time, impact.time, hits);
    return {select(hits, T(1), T(0)), select(hits && overshoot > T(0), T(1), T(0)),
            pairs.has_solids ? note_distance(picked, pair, distance) : T(0)};
  }

  SINEW_FN void finish(const Sums<float, 3>& sums) const {
    tally->verdict = {static_cast<int>(sums[0]), static_cast<int>(sums[1])};
    tally->needs_touches[found ? 1 : 0] = is_guess || sums[0] + sums[2] > 0 || tally->too_deep > 0 ? 1 : 0;
  }

 private:
  template <class T>
  SINEW_FN PairMemory<T> recall(Picks<T> places, Mask<T> was_far) const {
    const PairMemory<T> kept = pairs.memory[places];
    const Vec3<T> none = Vec3<T>::zero();
    // Friction shows that the pair has pressed for two steps. After a blow, stiffness would only add bounce.
    const T lasting = select(squared_length(kept.grip) > T(0), T(guard::kStiffeningKept), T(0));
    return {select(was_far, none, is_guess && has_advanced ? kept.next_grip : kept.grip),
            select(was_far, T(1), kept.thickness_scale),
            is_guess ? none : select(was_far, none, kept.next_grip),
            select(was_far, T(0), kept.stiffness_scale * (is_guess ? lasting : T(1)))};
  }

  /// Returns SeparatingPlane::direction. It is zero for two solids, whose balls are as quick to examine.
  template <class T>
  SINEW_FN Vec3<T> separating_direction(const PairTile<T>& tile, const PairMotion<T>& pair, T nearest,
                                        const PairMemory<T>& memory) const {
    const ContactSize<T> a = contact_sizes[tile.vertex[0]];
    const ContactSize<T> b = contact_sizes[tile.vertex[3]];
    const T range = select(a.is_collider + b.is_collider > T(0), T(kJawsRange), T(guard::kActingRange));
    const T clear = range * pair.activation_distance + rounding_at(state.position[tile.vertex[0]]);
    const T remembers =
        squared_length(memory.grip) + memory.stiffness_scale + (1.0F - memory.thickness_scale);
    const Mask<T> is_far = nearest > clear && !(remembers + a.is_solid * b.is_solid > T(0));
    // A solid's surfels are tested against the plane too, so it is renewed as soon as it fits badly.
    const T width = max(pair.floor + clear, (kLeastFit * a.is_solid) * (pair.floor + nearest));
    return select(is_far, pair.closest.normal / (width + kTiny), Vec3<T>::zero());
  }

  /// Whether a solve has brought a solid so much nearer to something than the guess did, that its touches
  /// must be found again.
  template <class T>
  SINEW_FN Mask<T> is_unexpected(const PairTile<T>& tile, Mask<T> are_edges, T gap, T guessed_gap) const {
    const ContactSize<T> first = contact_sizes[tile.vertex[0]];
    // Surfels cannot act across a wider gap. That to a triangle is measured from near the particle's centre.
    const T widest = select(are_edges, T(4), T(5.5F)) * first.leeway;
    return first.is_solid > T(0) && gap < min(guessed_gap, widest) - 0.7F * first.leeway;
  }

  /// Stores the pairs' distances, and returns 1 in the lanes that are unexpected.
  template <class T>
  SINEW_FN T note_distance(const PickedPairs<T>& picked, const PairMotion<T>& pair, T distance) const {
    picked.write(findings.distance, distance, picked.is_real());
    if (is_guess) {
      picked.write(pairs.guessed_distance, distance, picked.is_real());
      return 0;
    }
    const T guessed = pairs.guessed_distance[picked.places()];
    return select(picked.is_real() && is_unexpected(picked.tile(), pair.are_edges, distance - pair.floor,
                                                    guessed - pair.floor),
                  T(1), T(0));
  }

  /// See TrappedCloth.
  template <class T>
  SINEW_FN void let_trapped_pass(const PairTile<T>& tile, PairMotion<T>& pair) const {
    const Mask<T> passes =
        from_lanes<T>([&](int lane) {
          const int last = max(tile.vertex[0][lane], tile.vertex[3][lane]);
          if (last < particles.cloth_end || !particles.body(Lanes<float>{last}).is_mesh_collider) return 0.0F;
          int traps = 0;
          for (const Picks<T>& vertex : tile.vertex) traps |= trap_of[vertex[lane]];
          return traps > 0 ? 1.0F : 0.0F;
        }) > T(0);
    pair.activation_distance = select(passes, T(0), pair.activation_distance);
    pair.kept_scale = select(passes, T(0), pair.kept_scale);
  }

  /// A solid's separating plane is kept until its slab is this part of the distance that it had.
  static constexpr float kLeastFit = 0.9F;

  /// Cloth is thinned between jaws only within this many activation distances of a collider.
  static constexpr float kJawsRange = 2;

  /// Thins the cloth that an edge or a corner of one collider presses on another. Below jaws::kThinnest, the
  /// pair is switched off.
  template <class T>
  SINEW_FN void give_way_to_jaws(const PairTile<T>& tile, T remembered_scale, PairMotion<T>& pair) const {
    const T has_collider = from_lanes<T>([&](int lane) {
      const int first = tile.vertex[0][lane];
      const int second = tile.vertex[3][lane];
      return min(first, second) >= particles.solid_end && max(first, second) >= particles.cloth_end ? 1.0F
                                                                                                    : 0.0F;
    });
    const T thickness = pair.size.activation_distance;
    const Mask<T> is_pressed = has_collider > T(0) && pair.gap < kJawsRange * thickness;
    if (!any(is_pressed)) return;

    const Vec3<T> on_first = state.position[tile.vertex[0]] +
                             pair.start.at[1] * select(pair.are_edges, pair.closest.weights[1], T(0));
    const Jaws<T> around(colliders, collider_count,
                         on_first - pair.closest.normal * (pair.closest.distance - 0.5F * pair.gap));
    const T fitting = clamp(around.half_room(), 0, pair.gap) / (jaws::kLeastGap * thickness + kTiny);
    const T scale =
        select(is_pressed && around.close_on(thickness), min(pair.kept_scale, fitting), pair.kept_scale);
    // A pair that is switched off may pass to the wrong side, so it stays off until the jaws open.
    const Mask<T> is_let_go = is_pressed && around.hold(thickness) &&
                              select(around.half_room() < 3.0F * thickness, min(scale, remembered_scale),
                                     scale) < T(jaws::kThinnest);
    pair.activation_distance =
        select(is_let_go, T(0), select(scale < pair.kept_scale, scale * thickness, pair.activation_distance));
    pair.kept_scale = select(is_let_go, T(0), scale);
  }
};

}  // namespace sinew
