#pragma once

#include "math/lanes.h"

namespace sinew {

/// The part of an acting pair's load that one of its vertices takes.
struct PairShare {
  int end;  ///< 4 · the pair's index + the vertex's index within the pair.
  float weight;
};

/// Visits the shares from `begin` to `end`, in order. A vertex in a crumple has dozens, and a GPU would wait
/// for the memory of each in turn. So there they go in batches with no branch, whose loads overlap. The last
/// batch is filled up with shares of no weight.
template <class Visit>
SINEW_FN void for_each_share(const PairShare* shares, int begin, int end, Visit visit) {
  constexpr int kBatch = SINEW_IS_ON_GPU ? 8 : 1;
  for (int first = begin; first < end; first += kBatch) {
    SINEW_UNROLL
    for (int s = first; s < first + kBatch; ++s) {
      const PairShare share = shares[min(s, end - 1)];
      visit(PairShare{share.end, s < end ? share.weight : 0});
    }
  }
}

}  // namespace sinew
