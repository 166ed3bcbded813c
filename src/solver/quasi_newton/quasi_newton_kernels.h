#pragma once

#include "exec/launch.h"
#include "solver/residual_kernels.h"

namespace sinew {

/// Hands the host the residual at a move, and what it needs to precondition that.
struct ReportResidual : SolveFields {
  static constexpr const char* kName = "residual";
  static constexpr StepStage kStage = StepStage::solver;
  Field<Vec3f> residual;
  Field<Sym3f> support;
  Field<Vec3f> diagonal;  ///< Inertia, stiffness, and whether the particle is free.

  template <class T>
  SINEW_FN Sums<T, 2> operator()(Lanes<T> i) const {
    const Relaxed<T> relaxed = relax(i, problem.move[i], internal.force[i]);
    residual.set(i, relaxed.residual);
    support.set(i, relaxed.support);
    diagonal.set(i, {problem.weight(i), internal.stiffness[i], problem.is_free[i]});
    return {relaxed.scale, relaxed.noise};
  }

  SINEW_FN void finish(const Sums<float, 2>& sums) const {
    progress->scale = sums[0];
    progress->noise = sums[1];
  }
};

}  // namespace sinew
