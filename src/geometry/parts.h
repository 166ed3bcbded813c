// A mesh may be in several parts, as a convex decomposition is.
#pragma once

#include "geometry/repair.h"
#include "geometry/triangle_tree.h"

namespace sinew {

/// Bonds the particles of parts that come within `gap` metres of each other. Returns whether that added any
/// bond.
bool weld_parts(const RepairedMesh& shape, double gap, Cloud& cloud);

/// Tells which particles may carry a part's surface: those that bonds connect to some particle of that part.
class PartCarriers {
 public:
  PartCarriers(const RepairedMesh& shape, const TriangleTree& tree, const Cloud& cloud);

  bool carries(int particle, int part) const;

 private:
  /// The cloud's connected pieces. It is empty if any particle will do.
  Labels pieces_;
  std::vector<std::vector<int>> pieces_in_part_;  ///< For each part, its particles' pieces, sorted.
};

}  // namespace sinew
