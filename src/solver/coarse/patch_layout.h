#pragma once

#include <array>

#include "model/world.h"

namespace sinew {

/// Overlapping patches that cover all cloth, as the hat functions of a mesh a few times coarser. They follow
/// the cloth's whole triangles, so none reaches across a tear, or from one layer to the next.
struct PatchLayout {
  static constexpr int kMostPatchesOfParticle = 3;

  struct Weight {
    int of = 0;
    float value = 0;
  };

  /// The patch weights of each cloth particle, numbered from the first. A particle's weights sum to 1, or to
  /// 0 if it is in no triangle.
  std::vector<std::array<Weight, kMostPatchesOfParticle>> patches_of_particle;

  struct Patch {
    int body = 0;
    std::vector<Weight> members;
    /// The weight that ties this patch to each neighbour, in the cloth's Laplacian restricted to the patches.
    std::vector<Weight> links;
    double diagonal = 0;  ///< The weighted sum of its members' own diagonals in that Laplacian.
  };
  std::vector<Patch> patches;

  explicit PatchLayout(const World& world);
};

}  // namespace sinew
