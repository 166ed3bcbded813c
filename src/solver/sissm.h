#pragma once

#include <optional>

#include "body/elasticity.h"
#include "contact/pair_contact.h"
#include "solver/coarse/coarse_grid.h"
#include "solver/patches.h"
#include "solver/settings.h"
#include "solver/sissm_kernels.h"

namespace sinew {

/// The semi-implicit successive substitution method (Lu et al. 2023), and its accelerators.
class Sissm {
 public:
  Sissm(const Model& model, Elasticity& elasticity, PairContact& pairs, Accelerator accelerator);

  /// Improves `problem.move`, and changes nothing in the state.
  Progress solve(const StepProblem& problem, const ColliderContact& contact, int iterations,
                 double tolerance);

 private:
  void sweep(Records<Vec3f> move, Gate gate);
  void iterate_plainly();
  void iterate_accelerated();

  Device& device_;
  Elasticity& elasticity_;
  PairContact& pairs_;
  Accelerator accelerator_;
  Storage storage_;
  Buffer<Progress> progress_;
  SissmFields fields_{};
  std::optional<CoarseGrid> coarse_;
  std::optional<Patches> patches_;
};

}  // namespace sinew
