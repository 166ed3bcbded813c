#pragma once

#include "contact/pair_geometry.h"
#include "exec/storage.h"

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

struct Verdict {
  int crossings = 0;  ///< Pairs that the move would take too close, or through each other.
  int deep = 0;       ///< Those of them that overshoot by a good part of the spacing.
};

/// All that the host needs to hear of the pairs. It is in one piece, so that one copy brings it.
struct PairCounts {
  // These are gates.
  int is_covered;    ///< The old list holds for the whole of the move.
  int needs_search;  ///< It does not.
  int is_listed;     ///< The search has made a new one.

  int lays_all;  ///< The search lays all swept spheres anew, and not just those that are being left.
  int widest;    ///< The most finds of any owner, if that is more than its slots hold. Otherwise it is zero.
  int listed;    ///< The pairs that the last search found.
  int acting;
  int pressing;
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

  SINEW_FN void clear(int p) const {
    for (int* list : vertices) list[p] = 0;
    size.set(p, {});
    memory.set(p, {});
  }
};

}  // namespace sinew
