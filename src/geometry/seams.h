#pragma once

#include "geometry/repair.h"

namespace sinew {

/// The lines of a mesh, between the vertices that repair() has welded them to, without repeats. Throws
/// InputError.
std::vector<Line> welded_seams(const std::vector<Line>& lines, const std::vector<int>& welded);

/// A surface as it is once its seams are shut.
struct SewnSurface {
  std::vector<Triangle> triangles;  ///< These use the unsewn mesh's vertices, and face outwards.
  int open_edges = 0;

  SewnSurface(const Mesh& mesh, const std::vector<Line>& seams);
};

}  // namespace sinew
