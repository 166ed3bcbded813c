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

  /// For each of cloth's particles, from the first. They add up to 1, or to 0 if it is in no triangle.
  std::vector<std::array<Weight, kMostPatchesOfParticle>> patches_of_particle;

  struct Patch {
    int body = 0;
    std::vector<Weight> members;
    /// The cloth's Laplacian, for moves that the patches make: how firmly each neighbour is tied to this one.
    std::vector<Weight> links;
    double diagonal = 0;  ///< The weighted sum of its members' own diagonals in that Laplacian.
  };
  std::vector<Patch> patches;

  explicit PatchLayout(const World& world);
};

}  // namespace sinew
