#pragma once

#include "contact/pair_geometry.h"
#include "exec/storage.h"

namespace sinew {

/// How a pair's distance is divided up: `hard + ease · core` can never be crossed, and the barrier acts
/// over `ease · cushion` beyond that.
template <class T>
struct PairSize {
  static constexpr int kComponents = 4;
  T hard, core, cushion;
  T are_edges;

  SINEW_FN T& component(int k) { return k == 0 ? hard : k == 1 ? core : k == 2 ? cushion : are_edges; }
};

/// What a pair remembers, from one search to the next too.
template <class T>
struct PairMemory {
  static constexpr int kComponents = 8;
  Vec3<T> grip;       ///< The friction at the end of the last step.
  T ease;             ///< Below 1 for a pair that began too close. It grows as they part.
  Vec3<T> next_grip;  ///< The friction as this step stands.
  T alarm;  ///< In this step: zero until the pair acts, then how many times its stiffness is multiplied.

  SINEW_FN T& component(int k) { return k < 3 ? grip[k] : k == 3 ? ease : k < 7 ? next_grip[k - 4] : alarm; }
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
  SINEW_FN Quartet<T> gather(Records<Vec3f> values, Lanes<T> p) const {
    return {{values[vertex(p, 0)], values[vertex(p, 1)], values[vertex(p, 2)], values[vertex(p, 3)]}};
  }

  /// As seen from the first vertex.
  template <class T>
  SINEW_FN Quartet<T> gather_offsets(Records<Vec3f> values, Lanes<T> p) const {
    const Quartet<T> all = gather(values, p);
    return {{Vec3<T>::zero(), all.at[1] - all.at[0], all.at[2] - all.at[0], all.at[3] - all.at[0]}};
  }

  SINEW_FN void clear(int p) const {
    for (int* list : vertices) list[p] = 0;
    size.set(p, {});
    memory.set(p, {});
  }
};

}  // namespace sinew
