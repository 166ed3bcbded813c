#pragma once

#include "model/live_body.h"

namespace sinew {

/// A trilinear grid over one body. Parts that share a cell but no bond each get their own copy of it,
/// so the grid never joins what the bonds do not.
struct CoarseLayout {
  struct Cell {
    std::array<int, 8> nodes;  ///< Bit k of a corner's number says which side of axis k it is on.
    std::vector<int> particles;

    /// For each pair of corners, ∫ Nₐ N_b dV and ∫ ∇Nₐ ∇N_bᵀ dV. Empty until the grid works them out.
    std::vector<float> value_products;
    std::vector<Mat3f> gradient_products;
  };

  Vec3d origin{};  ///< Half a spacing below the lowest particles.
  double spacing = 0;
  Vec3i cell_size{};  ///< In spacings.
  int band_axis = 0;  ///< Nodes are numbered plane by plane along it.
  std::vector<Cell> cells;
  std::vector<int>
      band_end;  ///< For each node, one past the last that it or an earlier one shares a cell with.

  /// The finest grid whose factorisation costs about as much as a sweep, and an allowance of so many block
  /// products.
  static CoarseLayout choose(const LiveBody& body, double allowance = 0);

  /// Finds the cells and nodes anew, on the same grid. Cells that have not split keep their products.
  void lay_over(const Cloud& cloud);

  /// Where a position lies in its cell, from 0 to 1 along each axis.
  Vec3d place_in_cell(const Vec3d& position) const;
};

}  // namespace sinew
