#pragma once

#include <optional>

#include "solver/coarse/coarse_grid.h"
#include "solver/coarse/patches.h"
#include "solver/sissm/sissm_kernels.h"
#include "solver/solver.h"

namespace sinew {

/// The semi-implicit successive substitution method (Lu et al. 2023), and its accelerators.
class Sissm : public Solver {
 public:
  Sissm(const World& world, Elasticity& elasticity, PairContact& pairs, Accelerator accelerator);

  Progress result() override;
  Field<Vec3f> forces_on_pinned() override {
    return accelerator_ == Accelerator::none ? fields_.internal.force : search_.force;
  }
  void change_bodies() override { reusable_inertia_ = -1; }
  void end_frame() override { reusable_inertia_ = -1; }

 private:
  void run() override;
  void rebuild() override;
  void iterate_accelerated(RecomputeGates recompute);

  Accelerator accelerator_;
  SissmFields search_{};
  std::optional<CoarseGrid> coarse_;
  std::optional<Patches> patches_;
  MoveRigidly rigid_{};
  int reuses_ = 0;               ///< How many solves in a row have begun with an earlier one's factorisation.
  float reusable_inertia_ = -1;  ///< The last solve's inertia, if its factorisation can be reused.
};

}  // namespace sinew
