#pragma once

#include "solver/mpm/grid.h"
#include "solver/mpm/point_kernels.h"
#include "solver/solver.h"

namespace sinew {

/// The explicit material point method (Khadke's thesis). Stress passes between particles through a grid
/// instead of bonds. Each body has its own grid, so bodies meet by the same contact as with any solver, and
/// do not stick.
class Mpm : public Solver {
 public:
  Mpm(const Model& model, Elasticity& elasticity, PairContact& pairs, double flip);

  double longest_step() override;
  void before_commit() override;
  void after_commit() override {}
  void end_frame() override;
  void follow_damage() override { grid_.follow_damage(); }

  void persist(Archive& archive) override;

 private:
  Progress run() override;
  void start_from_bonds();
  void find_stress();

  float flip_;
  SparseGrid grid_;
  MaterialPoints points_;
  Buffer<int> highest_rate_;
  bool has_stress_ = false;
};

}  // namespace sinew
