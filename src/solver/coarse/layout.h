#pragma once

#include "model/live_body.h"
#include "solver/coarse/dissection.h"

namespace sinew {

/// A trilinear grid over one body. Parts that share a box of the grid but no bond each get a cell of their
/// own there, so the grid never joins what the bonds do not.
class CoarseLayout {
 public:
  /// Chooses the finest grid whose factorisation costs no more than about one sweep plus `allowance` block
  /// products.
  static CoarseLayout choose(const LiveBody& body, double allowance = 0);

  /// Looks again at the boxes where bonds have broken. Returns whether any cell or node has split.
  bool follow_breaks();

  const Vec3i& cell_size() const { return cell_size_; }  ///< In spacings.
  const std::vector<CellNodes>& nodes_of_cells() const { return nodes_of_cells_; }
  const std::vector<int>& particles_of(int cell) const {
    return boxes_[cells_[cell].box].parts[cells_[cell].part];
  }
  const Dissection& dissection() const { return dissection_; }

  /// Where a particle lies in its cell, from 0 to 1 along each axis.
  Vec3d place_in_cell(int particle) const;

 private:
  struct Box {
    Vec3i place;
    /// The box's particles, grouped into the components that bonds within the box connect.
    std::vector<std::vector<int>> parts;
    /// One bond for each pair of a part of this box and a part of another box that are bonded.
    std::vector<std::pair<int, int>> links;
  };

  struct Cell {
    int box, part;

    bool operator==(const Cell&) const = default;
  };

  CoarseLayout(const LiveBody& body, const Vec3d& origin, const Vec3i& cell_size);

  Vec3d place_in_grid(int particle) const;
  void look_at(const std::vector<int>& boxes);
  void find_parts(Box& box);
  void find_links(Box& box);
  bool find_nodes();

  const LiveBody* body_;
  Vec3d origin_;  ///< Half a spacing below the lowest particles.
  Vec3i cell_size_;
  size_t known_breaks_;
  std::vector<Box> boxes_;
  std::vector<Cell> cell_of_;  ///< For each particle.
  std::vector<Cell> cells_;
  std::vector<CellNodes> nodes_of_cells_;
  Dissection dissection_;
};

}  // namespace sinew
