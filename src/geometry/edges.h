#pragma once

#include <map>

#include "sinew/geometry.h"

namespace sinew {

/// For each edge, lower vertex first, the far corner of each triangle that has it.
using Edges = std::map<std::pair<int, int>, std::vector<int>>;

inline Edges edges_of(const std::vector<Triangle>& triangles) {
  Edges edges;
  for (const Triangle& t : triangles) {
    for (int k = 0; k < 3; ++k) edges[std::minmax(t[(k + 1) % 3], t[(k + 2) % 3])].push_back(t[k]);
  }
  return edges;
}

}  // namespace sinew
