#pragma once

#include "contact/pair_geometry.h"
#include "exec/storage.h"
#include "model/particles.h"

namespace sinew {

/// The distances that a pair keeps, in metres. Its two sides never come closer than `hard + thickness_scale ·
/// core`. The barrier acts over a further `thickness_scale · activation_distance`.
template <class T>
struct PairSize {
  static constexpr int kComponents = 4;
  T hard, core, activation_distance;
  T are_edges;

  SINEW_FN T& component(int k) {
    return k == 0 ? hard : k == 1 ? core : k == 2 ? activation_distance : are_edges;
  }
};

/// What a pair remembers from one step to the next, and from one search of the broad phase to the next.
template <class T>
struct PairMemory {
  static constexpr int kComponents = 8;
  Vec3<T> grip;       ///< The force of friction at the end of the last step.
  T thickness_scale;  ///< Below 1 for a pair that began too close. It grows as the sides part.
  Vec3<T> next_grip;  ///< The force of friction as this step stands.
  T stiffness_scale;  ///< Multiplies the barrier's stiffness in this step. It is zero until the pair acts.

  SINEW_FN T& component(int k) {
    return k < 3 ? grip[k] : k == 3 ? thickness_scale : k < 7 ? next_grip[k - 4] : stiffness_scale;
  }
};

/// What a pair's surfels remember. Those of a solid touch apart from its balls.
template <class T>
struct TouchMemory {
  static constexpr int kComponents = 10;
  Vec3<T> grip;
  T push;  ///< The normal force at the end of the last step, which limits friction in this one.
  Vec3<T> next_grip;
  T next_push;
  T has_acted;  ///< In this step.
  T firmings;   ///< How often a solve of this step has ended too deep in it.

  SINEW_FN T& component(int k) {
    return k < 3    ? grip[k]
           : k == 3 ? push
           : k < 7  ? next_grip[k - 4]
           : k == 7 ? next_push
           : k == 8 ? has_acted
                    : firmings;
  }
};

/// What a pair's forces are taken against in one solve, so that its gap is linear in the move.
template <class T>
struct PairPlane {
  static constexpr int kComponents = 15;
  Vec3<T> weights;  ///< The closest points' weights for the last three vertices.
  Vec3<T> normal;
  T gap;  ///< The gap before the move, in activation distances.
  T activation_distance;
  T knee;  ///< See barrier().
  T stiffness;
  T firmness;  ///< The stiffness of the friction spring.
  T friction_limit;
  Vec3<T> friction_normal;

  SINEW_FN T& component(int k) {
    return k < 3     ? weights[k]
           : k < 6   ? normal[k - 3]
           : k == 6  ? gap
           : k == 7  ? activation_distance
           : k == 8  ? knee
           : k == 9  ? stiffness
           : k == 10 ? firmness
           : k == 11 ? friction_limit
                     : friction_normal[k - 12];
  }
  SINEW_FN T weight(int k) const { return k == 0 ? -(weights.x + weights.y + weights.z) : weights[k - 1]; }
};

/// The levers of a touch, on the particles of its two sides. See surfel_fields.h.
template <class T>
struct PairLevers {
  static constexpr int kComponents = 7;
  Vec3<T> first, second;
  T is_touch;  ///< If not, the pair is one of balls, edges or triangles, and has no levers.

  SINEW_FN T& component(int k) { return k < 3 ? first[k] : k < 6 ? second[k - 3] : is_touch; }
};

struct Verdict {
  int crossings = 0;  ///< Pairs that the move would take too close, or through each other.
  int deep = 0;       ///< Those of them that overshoot by a good part of the spacing.
  int sunk = 0;       ///< Pairs whose surfels it would take too deep.
};

/// All that the host needs to hear of the pairs. It is in one piece, so that one copy brings it.
struct PairCounts {
  // These are gates.
  int is_covered;        ///< The old list holds for the whole of the move.
  int needs_search;      ///< It does not.
  int is_listed;         ///< The search has made a new one.
  int needs_touches[2];  ///< Surfels have to be examined, for the old list or the new.

  int lays_all;  ///< The search lays all swept spheres anew, and not just those that are being left.
  int widest;    ///< The most finds of any owner, if that is more than its slots hold. Otherwise it is zero.
  int listed;    ///< The pairs that the last search found.
  int acting;
  int pressing;
  int too_deep;  ///< The touches that the last solve left too deep.

  Verdict verdict;
};

/// Pairs in whole tiles. The padding has no size.
struct PairList {
  int count = 0;
  int* vertices[4]{};
  Field<PairSize<float>> size;
  Field<PairMemory<float>> memory;

  void allocate(Storage& storage, int capacity) {
    for (int*& list : vertices) list = storage.array<int>(capacity);
    storage.allocate(capacity, size, memory);
  }

  template <class T>
  SINEW_FN Picks<T> vertex(Lanes<T> p, int k) const {
    return {vertices[k] + p.first};
  }

  template <class T>
  SINEW_FN PairVertices<T> gather(Records<Vec3f> values, Lanes<T> p) const {
    return {{values[vertex(p, 0)], values[vertex(p, 1)], values[vertex(p, 2)], values[vertex(p, 3)]}};
  }

  /// As seen from the first vertex.
  template <class T>
  SINEW_FN PairVertices<T> gather_offsets(Records<Vec3f> values, Lanes<T> p) const {
    const PairVertices<T> all = gather(values, p);
    return {{Vec3<T>::zero(), all.at[1] - all.at[0], all.at[2] - all.at[0], all.at[3] - all.at[0]}};
  }

  /// The coefficient between the two sides.
  template <class T>
  SINEW_FN T friction(const Particles& particles, Lanes<T> p) const {
    const auto side = [&](int k, int lane) {
      return particles.body(Lanes<float>{vertices[k][p.first + lane]}).friction;
    };
    return sqrt(from_lanes<T>([&](int lane) { return side(0, lane) * side(3, lane); }));
  }

  SINEW_FN void clear(int p) const {
    for (int* list : vertices) list[p] = 0;
    size.set(p, {});
    memory.set(p, {});
  }
};

/// The pairs of one round of searches, by owner.
struct FoundPairs : PairList {
  int* targets = nullptr;
  bool has_solids = false;
  Field<TouchMemory<float>> touches;  ///< If it has.

  void allocate(Storage& storage, int capacity) {
    PairList::allocate(storage, capacity);
    targets = storage.array<int>(capacity);
    if (has_solids) storage.allocate(capacity, touches);
  }
};

}  // namespace sinew
