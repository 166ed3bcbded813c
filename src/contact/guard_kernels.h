// The kernels that keep pairs from crossing, whatever the solver has come up with.
#pragma once

#include "contact/pair_list.h"
#include "contact/primitives.h"
#include "exec/atomic.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// A pair at the start of a step, with its move.
template <class T>
struct PairMotion {
  Quartet<T> start, move;
  Mask<T> are_edges;
  Nearness<T> nearness;
  T ease;
  T floor;  ///< The distance at which the gap is zero.
  T cushion;
  T gap;

  SINEW_FN PairMotion(const PairList& pairs, Lanes<T> p, const State& state, Records<Vec3f> moves)
      : start(pairs.gather_offsets(state.position, p).moved(pairs.gather_offsets(state.position_low, p), 1)),
        move(pairs.gather_offsets(moves, p)),
        are_edges(pairs.size[p].are_edges > T(0)),
        nearness(Nearness<T>::of(start, are_edges)) {
    const PairSize<T> size = pairs.size[p];
    const T room = (nearness.distance - size.hard) / (size.core + size.cushion + kTiny);
    ease = clamp(room / 0.95F, pairs.memory[p].ease, 1);
    floor = size.hard + ease * size.core;
    cushion = ease * size.cushion;
    gap = nearness.distance - floor;
  }

  /// Sides that all but coincide have no direction to be parted in. They can only have started so, or been
  /// crushed.
  SINEW_FN Mask<T> is_live() const { return cushion > T(0) && gap > 1e-3F * cushion && ease > T(2e-3F); }

  /// Follows the move until the gap is down to `least`.
  SINEW_FN Approach<T> approach(T least, Mask<T> matters) const {
    return Approach<T>::of(start, move, are_edges, nearness, floor + least,
                           floor + min(1.5F * least, 0.5F * (least + gap)), matters);
  }
};

/// For each pair on the broad phase's list.
struct Findings {
  int count = 0;
  int* is_acting = nullptr;
  int* place_among_acting = nullptr;
  Field<float> safe_time;  ///< The part of the move that is safe, if not all. Otherwise 2.
  Records<Vec3f> common_move;

  void allocate(Storage& storage, int capacity) {
    is_acting = storage.array<int>(capacity);
    place_among_acting = storage.array<int>(capacity + 1);
    storage.allocate(capacity, safe_time, common_move);
  }
};

struct Verdict {
  int crossings = 0;  ///< Pairs that the move would take too close, or through each other.
  int deep = 0;       ///< Those of them that overshoot by a good part of the spacing.
};

struct GuardFields {
  Particles particles;
  State state;
  const ContactNode* nodes = nullptr;
  Records<Vec3f> move;
  Field<float> is_free;
  Field<float> disturbed;
  PairList pairs;
  Findings findings;
  int* blamed = nullptr;  ///< For each particle: one more than a pair that it would cross in, or zero.

  SINEW_FN void touch(int i) const { disturbed.set(i, max(disturbed[i], kTouched)); }
};

/// Finds which pairs the move would take too close, and which come near enough for the barrier to act.
struct ExaminePairs : GuardFields {
  static constexpr const char* kName = "pairs: examine";
  bool is_guess;      ///< The first look of a step. A crossing is no fault of the solver's yet.
  bool has_advanced;  ///< The step before was taken.
  Verdict* verdict;

  template <class T>
  SINEW_FN Sums<T, 2> operator()(Lanes<T> p) const {
    const PairMotion<T> pair(pairs, p, state, move);
    const T least =
        max(min(0.4F * pair.gap, 0.05F * pair.cushion), min(0.01F * pair.cushion, 0.999F * pair.gap));
    const Approach<T> approach = pair.approach(least, pair.is_live());
    Mask<T> hits = approach.hits;
    const Quartet<T> end = pair.start.moved(pair.move, 1);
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
      overshoot = pair.floor - dot(approach.nearness.normal, approach.nearness.combine(end)) - leeway;
    }

    PairMemory<T> memory = pairs.memory[p];
    memory.ease = pair.ease;
    if (is_guess) memory = {has_advanced ? memory.next_grip : memory.grip, pair.ease, Vec3<T>::zero(), 0};
    const T nearest = min(pair.gap, Slab<T>(end, pair.are_edges, pair.nearness.normal).width() - pair.floor);
    memory.alarm =
        select(pair.is_live() && nearest < 1.25F * pair.cushion, max(memory.alarm, T(1)), memory.alarm);
    if (!is_guess) memory.alarm = select(hits, min(3.0F * memory.alarm, T(30)), memory.alarm);
    pairs.memory.set(p, memory);
    for (int lane = 0; lane < kWidth<T>; ++lane)
      findings.is_acting[p.first + lane] = pairs.memory[p.first + lane].alarm > 0 ? 1 : 0;
    findings.safe_time.set(p, select(hits, approach.time, T(2)));
    return {select(hits, T(1), T(0)), select(hits && overshoot > T(0), T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 2>& sums) const {
    *verdict = {static_cast<int>(sums[0]), static_cast<int>(sums[1])};
  }
};

/// Works out how each crossing pair moves as a whole: with whatever of it is held, or else with its mass.
struct BlameParticles : GuardFields {
  static constexpr const char* kName = "pairs: retreat";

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

  SINEW_FN void operator()(int i) const {
    const int p = blamed[i] - 1;
    blamed[i] = 0;
    if (p < 0 || is_free[i] == 0) return;
    const Vec3f common = findings.common_move[p];
    move.set(i, common + (move[i] - common) * (0.6F * findings.safe_time[p]));
    touch(i);
  }
};

/// The last resort: particles stay where they are for this step, but keep their speed.
struct Freeze : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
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
