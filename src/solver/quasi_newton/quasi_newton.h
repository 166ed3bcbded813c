#pragma once

#include "solver/quasi_newton/quasi_newton_kernels.h"
#include "solver/solver.h"

namespace sinew {

class Laplacian;

/// L-BFGS on a prefactored Laplacian plus mass, with a backtracking line search (Xu et al. 2018,
/// section 5.2). Forces come from the device, and the rest is done on the host.
class QuasiNewton : public Solver {
 public:
  QuasiNewton(const World& world, Elasticity& elasticity, PairContact& pairs);
  ~QuasiNewton() override;

  Progress result() override { return result_; }

 private:
  struct Point;

  void run() override { result_ = minimise(); }
  Progress minimise();
  void rebuild() override;
  void persist_own(Archive& archive) override;
  void evaluate(Point& point, Progress& progress);

  Progress result_;
  ReportResidual report_{};
  std::unique_ptr<Laplacian> laplacian_;
};

}  // namespace sinew
