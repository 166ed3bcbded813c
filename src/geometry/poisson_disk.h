#pragma once

#include "geometry/repair.h"
#include "sinew/geometry.h"

namespace sinew {

/// The least distance between particles, in spacings. It gives about as many particles as voxel sampling
/// does.
inline constexpr double kPoissonDisk = 0.84;

/// Scatters particles through a solid at random, but the same each time. Each stands for the matter nearest
/// to it, and is bonded to those whose matter adjoins its own. Throws InputError as voxelize() does.
Cloud sample_poisson_disk(const RepairedMesh& shape, double spacing);

}  // namespace sinew
