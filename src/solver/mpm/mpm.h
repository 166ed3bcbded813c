#pragma once

#include "solver/mpm/grid.h"
#include "solver/mpm/point_kernels.h"
#include "solver/solver.h"

namespace sinew {

/// The explicit material point method (Khadke). Stress passes between particles through a grid instead of
/// bonds. Each piece of each body has its own grid, so they meet by the same contact as with any solver, and
/// do not stick.
class Mpm : public Solver {
 public:
  Mpm(const World& world, Elasticity& elasticity, PairContact& pairs, double flip);

  double longest_step() override;
  Field<Vec3f> forces_on_pinned() override;
  void before_commit() override;
  void after_commit() override {}
  void end_frame() override;

 private:
  void run() override;
  void rebuild() override { grid_.assign_grids(); }
  void persist_own(Archive& archive) override;
  void start_from_bonds();
  void find_stress();

  float flip_;
  SparseGrid grid_;
  MaterialPoints points_;
  Buffer<int> highest_rate_;
  bool has_stress_ = false;
};

}  // namespace sinew
