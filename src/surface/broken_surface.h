#pragma once

#include "surface/anchors.h"

namespace sinew {

/// What is drawn and exported of a body once bonds have broken. The two sides of a crack have separate
/// vertices.
struct BrokenSurface {
  Mesh mesh;  ///< At rest.

  /// For the triangles that are parts of the body's own mesh, which of its triangles. The rest come after
  /// them, and are the faces that breaking has laid bare.
  std::vector<int> source_triangles;

  /// From the body's own mesh, if that has any. The bare faces get zeros.
  std::vector<std::array<Uv, 3>> uvs_from(const Mesh& own) const {
    std::vector<std::array<Uv, 3>> uvs(own.uvs.empty() ? 0 : mesh.triangles.size());
    for (size_t t = 0; t < std::min(uvs.size(), source_triangles.size()); ++t) {
      for (int k = 0; k < 3; ++k)
        uvs[t][k] = own.uv_at(source_triangles[t], mesh.vertices[mesh.triangles[t][k]]);
    }
    return uvs;
  }
};

struct AnchoredSurface : BrokenSurface {
  std::vector<Anchors> anchors;  ///< For each vertex.
};

/// Each torn triangle is drawn as flaps, which carry on from the whole triangles at its corners.
AnchoredSurface open_cloth(const LiveBody& body);

}  // namespace sinew
