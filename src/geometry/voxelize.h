#pragma once

#include "geometry/repair.h"
#include "sinew/geometry.h"

namespace sinew {

/// The most particles in one solid: on a lattice, and scattered.
inline constexpr double kMostVoxels = 1e7;
inline constexpr double kMostScattered = 1e6;

/// The spacing that gives about so many particles.
double spacing_for(const Mesh& mesh, double particles);

/// Puts a particle at each cell centre inside the mesh, and more wherever a thin part would be lost or
/// come loose. No bond crosses a gap. Throws InputError if there would be too many particles, or if
/// the mesh encloses nothing.
Cloud voxelize(const RepairedMesh& shape, double spacing);

/// Throws InputError if a mesh cannot be sampled this finely. Costs next to nothing.
void check_spacing(const Mesh& mesh, double spacing, double most_particles = kMostVoxels);

/// About how many particles a solid gets.
double particles_at(const Mesh& mesh, double spacing);

}  // namespace sinew
