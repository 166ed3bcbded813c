#pragma once

#include "sinew/snapshot.h"
#include "surface/anchors.h"

namespace sinew {

struct AnchoredSurface : BrokenSurface {
  std::vector<Anchors> anchors;  ///< For each vertex.
};

/// Each torn triangle is drawn as flaps, which carry on from the whole triangles at its corners.
AnchoredSurface open_cloth(const LiveBody& body);

}  // namespace sinew
