#pragma once

#include "geometry/lattice.h"
#include "geometry/repair.h"

namespace sinew {

/// A solid as particles, in the mesh's own frame.
struct Voxels {
  struct Particle {
    Vec3i place;  ///< On the lattice.
    Vec3d position;
    double volume;
    double depth;  ///< Below the surface, up to one spacing. Zero if the particle is outside a thin part.
    std::array<int, kLatticeSteps.size()>
        bonded;  ///< The particle at each step, or −1 if no bond leads there.
  };

  double spacing = 0;
  std::vector<Particle> particles;
  double volume = 0;
  int pieces = 0;
};

/// The spacing that gives about so many particles.
double spacing_for(const Mesh& mesh, double particles);

/// Puts a particle at each cell centre inside the mesh, and more wherever a thin part would be lost or
/// come loose. No bond crosses a gap. Throws InputError if there would be too many particles, or if
/// the mesh encloses nothing.
Voxels voxelize(const RepairedMesh& shape, double spacing);

/// Throws InputError if a mesh cannot be sampled this finely. Costs next to nothing.
void check_spacing(const Mesh& mesh, double spacing);

}  // namespace sinew
