#pragma once

#include "model/world.h"
#include "solver/coarse/patch_kernels.h"

namespace sinew {

/// Cloth's coarse level: overlapping patches, which the cloth's Laplacian ties together. The Laplacian is the
/// same for x, y and z, so it need not rotate with the cloth. In short steps, inertia keeps a force from
/// reaching more than a few patches, and so a few iterations solve for them well enough. Like CoarseGrid,
/// this level is only a preconditioner.
class Patches {
 public:
  Patches(const World& world, Records<Vec3f> residual);

  /// The caller fills this for each cloth particle.
  Records<Resistance<float>> resistance() const { return load_.resistance; }

  /// The patches of these bodies are left out from now on.
  void leave_out(IdleBodies idle) { load_.idle = idle; }

  /// Solves for the patches' moves. While `renews` is shut, the patches keep their previous resistance.
  PatchCorrection correct(Gate gate, Gate renews);

 private:
  Device& device_;
  Storage storage_;
  LoadPatches load_{};
  Records<PatchMove<float>> spare_moves_;
  WeightedLists patches_of_particle_;
  int count_ = 0;
};

}  // namespace sinew
