#include "solver/solver.h"

#include <bit>

#include "solver/mpm/mpm.h"
#include "solver/quasi_newton/quasi_newton.h"
#include "solver/sissm/sissm.h"
#include "solver/suitability.h"
#include "solver/symplectic/symplectic.h"
#include "solver/xpbd/xpbd.h"

namespace sinew {

std::unique_ptr<Solver> Solver::make(const SolverSettings& settings, const Model& model,
                                     Elasticity& elasticity, PairContact& pairs) {
  check_solver(settings, model.bodies());
  switch (settings.method) {
    case Method::quasi_newton:
      return std::make_unique<QuasiNewton>(model, elasticity, pairs);
    case Method::xpbd:
      return std::make_unique<Xpbd>(model, elasticity, pairs);
    case Method::symplectic:
      return std::make_unique<Symplectic>(model, elasticity, pairs);
    case Method::mpm:
      return std::make_unique<Mpm>(model, elasticity, pairs, settings.flip);
    default:
      return std::make_unique<Sissm>(model, elasticity, pairs, settings.accelerator);
  }
}

Solver::Solver(const Model& model, Elasticity& elasticity, PairContact& pairs)
    : model_(model),
      device_(model.device()),
      elasticity_(elasticity),
      pairs_(pairs),
      storage_(device_),
      progress_(device_, 1),
      no_move_(storage_.records<Vec3f>(model.particles().count)),
      highest_(device_, 1) {
  fields_.problem.particles = model.particles();
  fields_.internal = elasticity.forces();
  fields_.progress = progress_.data();

  double squared_reach = 0;
  for (const Body& body : model.bodies()) {
    if (!body.is_collider())
      squared_reach += body.count() * squared_length(body.surface.bounds().size() * 0.2);
  }
  fields_.limits.reach = static_cast<float>(std::sqrt(squared_reach));
}

Progress Solver::solve(const StepProblem& problem, const ColliderContact& contact, int iterations,
                       double tolerance) {
  fields_.problem = problem;
  fields_.contact = contact;
  fields_.has_pairs = pairs_.is_acting();
  fields_.limits.iterations = iterations;
  fields_.limits.tolerance = static_cast<float>(tolerance);
  progress_.write(0, {});
  return run();
}

void Solver::sweep(Records<Vec3f> move, Gate gate, const Multipliers& multipliers, Reuse reuse) {
  elasticity_.sweep(move, gate, multipliers, reuse);
  pairs_.add_forces(move, gate);
}

double Solver::shortest_period() {
  elasticity_.sweep(no_move_);
  highest_.write(0, 0);
  for_each(device_, count(), FindStiffest{fields_, highest_.data()});
  return 1 / std::sqrt(static_cast<double>(std::bit_cast<float>(highest_.read(0))));
}

}  // namespace sinew
