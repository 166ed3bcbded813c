// A mesh may be in several parts, as a convex decomposition is.
#pragma once

#include "geometry/repair.h"
#include "geometry/triangle_tree.h"

namespace sinew {

/// Bonds the particles of parts that come within `gap` metres of each other. Returns whether that added any
/// bond.
bool weld_parts(const RepairedMesh& shape, double gap, Cloud& cloud);

/// Tells which particles may carry a part's surface: not those of another that is loose from it.
class PartCarriers {
 public:
  PartCarriers(const RepairedMesh& shape, const TriangleTree& tree, const Cloud& cloud);

  bool carries(int particle, int part) const;

 private:
  Labels pieces_;                                 ///< Of the cloud. It is empty if any particle will do.
  std::vector<std::vector<int>> pieces_in_part_;  ///< Each in order.
};

}  // namespace sinew
