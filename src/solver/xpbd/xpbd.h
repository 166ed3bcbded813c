#pragma once

#include "solver/solver.h"
#include "solver/xpbd/xpbd_kernels.h"

namespace sinew {

/// XPBD on energy constraints (Cao et al. 2023), all updated at once. See elastic/multipliers.h.
///
/// The published method drifts from the solution, because the constraints' gradients rotate while the
/// multipliers accumulate. Here particles move by their whole residual instead. In steps up to
/// longest_step(), the residual is divided by inertia alone. Longer steps add just enough stiffness to the
/// diagonal to stay stable.
class Xpbd : public Solver {
 public:
  Xpbd(const World& world, Elasticity& elasticity, PairContact& pairs) : Solver(world, elasticity, pairs) {
    fields_.slack = 0.7F;
    storage_.allocate(elasticity.constraint_count(), multipliers_.tension, multipliers_.value);
  }

  /// The factor 1.5 is there because BDF2's inertia term equals backward Euler's for 2/3 of the step.
  double longest_step() override { return 1.5 * std::sqrt(fields_.slack) * shortest_period(); }

 private:
  void run() override {
    multipliers_.inertia = fields_.problem.timing.inertia();
    for_each(device_, elasticity_.constraint_count(), ClearMultipliers{multipliers_});
    repeat([&] {
      sweep(fields_.problem.move, while_running(), multipliers_);
      reduce(device_, elasticity_.constraint_count(), MeasureViolation{multipliers_, fields_.progress},
             while_running());
      reduce(device_, items(), Relax{fields_}, while_running());
    });
  }

  Multipliers multipliers_;
};

}  // namespace sinew
