#pragma once

#include "exec/chunk_order.h"
#include "model/model.h"

namespace sinew {

/// Launches over particles that keep each one on the same CPU thread as the launches over solids alone do,
/// or over cloth's triangles.
struct ParticleOrders {
  ParticleOrders(const Device& device, const Model& model);

  ChunkOrder all;        ///< Up to Particles::count.
  ChunkOrder simulated;  ///< Up to Particles::cloth_end.
  ChunkOrder cloth;      ///< Cloth's alone, numbered from its first.

  /// For each of cloth's particles, where its triangles are among those of all cloth, from 0 to 1.
  std::vector<float> places_in_cloth;
};

}  // namespace sinew
