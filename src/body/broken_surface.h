#pragma once

#include "body/anchors.h"

namespace sinew {

/// What is drawn and exported of a body once bonds have broken. The two sides of a crack have separate
/// vertices.
struct BrokenSurface {
  Mesh mesh;  ///< At rest.

  /// For the triangles that are parts of the body's own mesh, which of its triangles. The rest come after
  /// them, and are the faces that breaking has laid bare.
  std::vector<int> source_triangles;
};

struct AnchoredSurface : BrokenSurface {
  std::vector<Anchors> anchors;  ///< For each vertex.
};

/// Each torn triangle is drawn as flaps, which carry on from the whole triangles at its corners.
AnchoredSurface open_cloth(const Body& body);

}  // namespace sinew
