#pragma once

#include "solver/solver.h"
#include "solver/xpbd/xpbd_kernels.h"

namespace sinew {

/// XPBD on energy constraints (Cao et al. 2023), all updated at once. See elastic/multipliers.h.
///
/// The printed method lets the constraints' gradients turn under its multipliers, and drifts from the answer.
/// Here particles move by their whole residual instead. Its steps are short enough to divide that by mass
/// alone. In longer ones, as much stiffness is added as keeps it stable.
class Xpbd : public Solver {
 public:
  Xpbd(const World& world, Elasticity& elasticity, PairContact& pairs) : Solver(world, elasticity, pairs) {
    fields_.slack = 0.7F;
    storage_.allocate(elasticity.constraint_count(), multipliers_.tension, multipliers_.value);
  }

  /// BDF2 weighs inertia as a step two thirds as long would.
  double longest_step() override { return 1.5 * std::sqrt(fields_.slack) * shortest_period(); }

 private:
  void run() override {
    multipliers_.inertia = fields_.problem.timing.inertia();
    for_each(device_, elasticity_.constraint_count(), ClearMultipliers{multipliers_});
    repeat([&] {
      sweep(fields_.problem.move, while_running(), multipliers_);
      reduce(device_, elasticity_.constraint_count(), MeasureViolation{multipliers_, fields_.progress},
             while_running());
      reduce(device_, count(), Relax{fields_}, while_running());
    });
  }

  Multipliers multipliers_;
};

}  // namespace sinew
