#pragma once

#include "contact/barrier.h"
#include "contact/pair_geometry.h"
#include "contact/seat.h"
#include "exec/launch.h"
#include "exec/storage.h"
#include "model/particles.h"

namespace sinew {

/// A proof that a pair is far apart: along `direction`, an empty slab more than 1 wide lay between its sides
/// when it was last examined. While that still holds at the end of a move, it has held all along, and the
/// pair needs no closer look. Most listed pairs are like that.
template <class T>
struct SeparatingPlane {
  static constexpr int kComponents = 4;
  Vec3<T> direction;  ///< Zero if the pair is near, or new.
  T are_edges;

  SINEW_FN T& component(int k) { return k < 3 ? direction[k] : are_edges; }
  SINEW_FN Mask<T> is_far() const { return squared_length(direction) > T(0); }
};

/// What a pair that is not far remembers from one step to the next, and from one search of the broad phase to
/// the next.
template <class T>
struct PairMemory {
  static constexpr int kComponents = 8;
  Vec3<T> grip;       ///< The force of friction at the end of the last step.
  T thickness_scale;  ///< Below 1 for a pair that began too close. It grows as the sides part.
  Vec3<T> next_grip;  ///< The force of friction as this step stands.
  T stiffness_scale;  ///< Multiplies the barrier's stiffness. It is zero unless the pair acts in this step.

  SINEW_FN T& component(int k) {
    return k < 3 ? grip[k] : k == 3 ? thickness_scale : k < 7 ? next_grip[k - 4] : stiffness_scale;
  }
};

/// What the contact of a pair's surfels remembers from step to step. It is separate from that of its balls.
template <class T>
struct TouchMemory {
  static constexpr int kComponents = 12;
  Vec3<T> grip;
  T push;  ///< The normal force at the end of the last step, which limits friction in this one.
  Vec3<T> next_grip;
  T next_push;
  T has_acted;          ///< Nonzero once the touch has acted in this step.
  T knee_reductions;    ///< How many solves of this step have left the touch too deep. Each lowers its knee.
  T depth, next_depth;  ///< The penetration at the end of the last step, and as this step stands.

  SINEW_FN T& component(int k) {
    return k < 3     ? grip[k]
           : k == 3  ? push
           : k < 7   ? next_grip[k - 4]
           : k == 7  ? next_push
           : k == 8  ? has_acted
           : k == 9  ? knee_reductions
           : k == 10 ? depth
                     : next_depth;
  }
};

/// What a pair's forces are taken against in one solve, so that its gap is linear in the move.
template <class T>
struct PairPlane {
  static constexpr int kComponents = 16;
  Vec3<T> weights;  ///< The closest points' weights for the last three vertices.
  Vec3<T> normal;
  T gap;  ///< The gap before the move, in activation distances.
  T activation_distance;
  T knee;  ///< See barrier().
  T stiffness;
  T contact_stiffness;  ///< The stiffness of the friction spring.
  T friction_limit;
  Vec3<T> friction_normal;
  T braking;  ///< The factor of its brake().

  SINEW_FN T& component(int k) {
    return k < 3     ? weights[k]
           : k < 6   ? normal[k - 3]
           : k == 6  ? gap
           : k == 7  ? activation_distance
           : k == 8  ? knee
           : k == 9  ? stiffness
           : k == 10 ? contact_stiffness
           : k == 11 ? friction_limit
           : k < 15  ? friction_normal[k - 12]
                     : braking;
  }
  SINEW_FN T gap_after(const Vec3<T>& relative) const {
    return gap + dot(normal, relative) / activation_distance;
  }
  SINEW_FN Barrier<T> barrier_at(T end_gap) const {
    const Barrier<T> end = barrier(end_gap, knee);
    return any(braking > T(0)) ? end + brake(end, barrier(gap, knee), braking) : end;
  }
  SINEW_FN T weight(int k) const { return k == 0 ? -(weights.x + weights.y + weights.z) : weights[k - 1]; }
};

/// The levers of a touch, on the particles of its two sides. See surfel_fields.h.
template <class T>
struct PairLevers {
  static constexpr int kComponents = 7;
  Vec3<T> first, second;
  T is_touch;  ///< Zero for a contact of balls, edges or triangles, which has no levers.

  SINEW_FN T& component(int k) { return k < 3 ? first[k] : k < 6 ? second[k - 3] : is_touch; }
};

struct Verdict {
  int crossings = 0;  ///< Pairs that the move would take too close, or through each other.
  int deep = 0;       ///< Those of them that overshoot by a good part of the spacing.
  int sunk = 0;       ///< Pairs whose surfels it would take too deep.
};

/// The counts and flags that the host reads back. They are one struct, so that one copy fetches them.
struct PairCounts {
  // These are gates.
  int is_covered;        ///< The old list holds for the whole of the move.
  int needs_search;      ///< The old list may miss pairs in this move.
  int is_listed;         ///< The search has made a new list.
  int needs_touches[2];  ///< Surfels have to be examined, for the old list or the new.

  int lays_all;      ///< The search lays all swept spheres anew, and not just those whose particles stray.
  int spares_taken;  ///< See FindPool::taken.
  int listed;        ///< The pairs that the last search found.
  int acting;
  int pressing;
  int too_deep;  ///< The touches that the last solve left too deep.

  Verdict verdict;
};

/// The vertices of as many pairs as T has lanes.
template <class T>
struct PairTile {
  Picks<T> vertex[4];

  SINEW_FN PairVertices<T> gather(Records<Vec3f> values) const {
    return {{values[vertex[0]], values[vertex[1]], values[vertex[2]], values[vertex[3]]}};
  }

  /// Gathers the values relative to that of the first vertex.
  SINEW_FN PairVertices<T> gather_offsets(Records<Vec3f> values) const {
    const PairVertices<T> all = gather(values);
    return {{Vec3<T>::zero(), all.at[1] - all.at[0], all.at[2] - all.at[0], all.at[3] - all.at[0]}};
  }

  SINEW_FN Mask<T> has_cloth(const Particles& particles) const {
    const auto side = [&](int k, int lane) { return particles.body(Lanes<float>{vertex[k][lane]}).is_cloth; };
    return from_lanes<T>([&](int lane) { return side(0, lane) || side(3, lane) ? 1.0F : 0.0F; }) > T(0);
  }

  /// Returns the friction coefficient, which is the geometric mean of those of the two sides.
  SINEW_FN T friction(const Particles& particles) const {
    const auto side = [&](int k, int lane) { return particles.body(Lanes<float>{vertex[k][lane]}).friction; };
    return sqrt(from_lanes<T>([&](int lane) { return side(0, lane) * side(3, lane); }));
  }
};

/// Pairs in whole tiles. The padding has the same particle at all four vertices.
struct PairList {
  int count = 0;
  int* vertices[4]{};

  void allocate(Storage& storage, int capacity) {
    for (int*& list : vertices) list = storage.array<int>(capacity);
  }

  template <class T>
  SINEW_FN PairTile<T> operator[](Lanes<T> p) const {
    return {
        {{vertices[0] + p.first}, {vertices[1] + p.first}, {vertices[2] + p.first}, {vertices[3] + p.first}}};
  }
};

/// The pairs of one round of searches, by owner.
struct FoundPairs : PairList {
  int* targets = nullptr;
  Records<SeparatingPlane<float>> separating_planes;
  Records<PairMemory<float>> memory;
  bool has_solids = false;
  Records<TouchMemory<float>> touches;  ///< This and the next are allocated only if `has_solids`.
  /// Findings::distance at the step's guess. It is FLT_MAX for a solid's pair that has been listed since.
  Field<float> guessed_distance;
  bool has_seats = false;      ///< The scene has both solids and cloth.
  Records<Seat<float>> seats;  ///< Stale, except for a solid's touch that presses on cloth.

  void allocate(Storage& storage, int capacity) {
    PairList::allocate(storage, capacity);
    targets = storage.array<int>(capacity);
    storage.allocate(capacity, separating_planes, memory);
    if (has_solids) storage.allocate(capacity, touches, guessed_distance);
    if (has_seats) storage.allocate(capacity, seats);
  }
};

/// Some pairs from anywhere on a list, one for each lane. Lanes that are left over repeat the last.
template <class T>
class PickedPairs {
 public:
  /// `place_of(lane)` is asked of the first `count` lanes.
  template <class PlaceOf>
  SINEW_FN PickedPairs(const PairList& pairs, int count, PlaceOf place_of) {
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      const int p = places_[lane] = place_of(min(lane, count - 1));
      real_places_[lane] = lane < count ? p : -1;
      SINEW_UNROLL
      for (int k = 0; k < 4; ++k) vertices_[k][lane] = pairs.vertices[k][p];
    }
  }

  SINEW_FN PairTile<T> tile() const {
    return {{{vertices_[0]}, {vertices_[1]}, {vertices_[2]}, {vertices_[3]}}};
  }
  SINEW_FN Picks<T> places() const { return {places_}; }
  /// For Records::scatter(), which leaves out the repeats.
  SINEW_FN Picks<T> real_places() const { return {real_places_}; }
  SINEW_FN Mask<T> is_real() const {
    return from_lanes<T>([&](int lane) { return real_places_[lane] < 0 ? 0.0F : 1.0F; }) > T(0);
  }

  /// Writes to a field of the list, in some lanes. They must be real.
  SINEW_FN void write(Field<float> field, T value, Mask<T> lanes) const {
    alignas(T) float values[kWidth<T>];
    store(values, value);
    for_each_lane<T>(lanes, [&](int lane) { field.set(places_[lane], values[lane]); });
  }

  template <template <class> class Item>
  SINEW_FN void write(Records<Item<float>> records, const Item<T>& value, Mask<T> lanes) const {
    const unsigned bits = bits_of(lanes);
    int places[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane) places[lane] = (bits >> lane & 1) != 0 ? places_[lane] : -1;
    records.scatter(Picks<T>{places}, value);
  }

 private:
  int places_[kWidth<T>], real_places_[kWidth<T>];
  int vertices_[4][kWidth<T>];
};

/// Compacts the pairs of a list that need some work, so that it can be done in full lanes. Each run of the
/// list writes its chosen pairs to the start of its own part of `chosen`, so one launch can both choose them
/// and work on them.
struct Sieve {
  static constexpr int kRun = detail::kChunk;  ///< The number of pairs that one team works on.
  int* chosen = nullptr;
  int* counts = nullptr;  ///< For each run.

  void allocate(Storage& storage, int capacity) {
    chosen = storage.array<int>(capacity);
    counts = storage.array<int>(detail::chunks(capacity));
  }

  template <class Team, class Test>
  SINEW_FN void fill(Team team, int begin, int end, const Test& test) const {
    const int count = team.sift(begin, end, chosen + begin, test);
    if (team.leads()) counts[begin / kRun] = count;
  }

  /// Counts the chosen pairs from a place in `chosen` to the end of its run. The result may be negative.
  SINEW_FN int count_from(int place) const { return counts[place / kRun] - place % kRun; }

  template <class T>
  SINEW_FN PickedPairs<T> pick(const PairList& pairs, Lanes<T> at) const {
    return {pairs, count_from(at.first), [&](int lane) { return chosen[at.first + lane]; }};
  }
};

}  // namespace sinew
