#pragma once

#include <array>
#include <vector>

#include "sinew/vectors.h"

namespace sinew {

/// The nodes at a cell's corners. Bit k of a corner's number says which side of axis k it is on.
using CellNodes = std::array<int, 8>;

/// An order in which to eliminate a grid's nodes, by nested dissection (George 1973). A plane of nodes parts
/// the grid in two, each half is parted likewise, and the plane comes after both. Halves do not affect each
/// other, so all fronts of one level can be worked on at once.
struct Dissection {
  static constexpr int kMostPivots = 32;

  /// Nodes that are eliminated together, with those that they are then still coupled to.
  struct Front {
    int first_node, pivots;
    std::vector<int> boundary;  ///< These nodes are sorted, and all are pivots of later fronts.
    std::vector<int> children;  ///< The fronts whose updates it takes in.
    int level = 0;              ///< One more than its highest child's.
  };

  std::vector<Front> fronts;
  int node_count = 0;

  /// Numbers the cells' nodes anew, in the order of elimination. `places` gives each node's grid coordinates,
  /// by its old number.
  static Dissection of(std::vector<CellNodes>& cells, const std::vector<Vec3i>& places);

  /// The work of a factorisation, in products of 3 × 3 blocks.
  double cost() const;
};

}  // namespace sinew
