#include "solver/solver.h"

#include <bit>
#include <stdexcept>

#include "solver/mpm/mpm.h"
#include "solver/quasi_newton/quasi_newton.h"
#include "solver/sissm/sissm.h"
#include "solver/suitability.h"
#include "solver/symplectic/symplectic.h"
#include "solver/turning_kernels.h"
#include "solver/xpbd/xpbd.h"

namespace sinew {

std::unique_ptr<Solver> Solver::make(const SolverSettings& settings, const World& world,
                                     Elasticity& elasticity, PairContact& pairs) {
  check_solver(settings, world.bodies());
  switch (settings.method) {
    case Method::quasi_newton:
      return std::make_unique<QuasiNewton>(world, elasticity, pairs);
    case Method::xpbd:
      return std::make_unique<Xpbd>(world, elasticity, pairs);
    case Method::symplectic:
      return std::make_unique<Symplectic>(world, elasticity, pairs);
    case Method::mpm:
      return std::make_unique<Mpm>(world, elasticity, pairs, settings.flip);
    default:
      return std::make_unique<Sissm>(world, elasticity, pairs, settings.accelerator);
  }
}

Solver::Solver(const World& world, Elasticity& elasticity, PairContact& pairs)
    : world_(world),
      device_(world.device()),
      elasticity_(elasticity),
      pairs_(pairs),
      storage_(device_),
      progress_(device_),
      no_move_(storage_.records<Vec3f>(world.particles().count)),
      unturned_(storage_.records<Vec3f>(world.particles().count)),
      bodies_(world.slice_bodies(storage_)),
      drifts_(storage_.array<Drift>(bodies_.set_count)),
      highest_(device_, 1),
      watch_(world.topology()),
      known_pieces_(world.topology().count_broken_pieces()) {
  fields_.problem.particles = world.particles();
  fields_.internal = elasticity.forces();
  fields_.progress = progress_.data();

  double squared_reach = 0;
  for (const LiveBody& body : world.bodies()) {
    if (!body.is_collider())
      squared_reach += body.count() * squared_length(body.rest.surface.bounds().size() * 0.2);
  }
  fields_.limits.reach = static_cast<float>(std::sqrt(squared_reach));
}

void Solver::prepare() {
  elasticity_.catch_up();
  // A rebuild costs several steps, and a stale preconditioner does little harm unless it joins separate
  // pieces. So breaks that make no new piece wait for the next frame.
  if (world_.topology().count_broken_pieces() != known_pieces_) catch_up();
}

void Solver::solve(const StepProblem& problem, const ColliderContact& contact, Rigging& rigging,
                   int iterations, float tolerance, float solid_tolerance, float worst_guess) {
  fields_.problem = problem;
  fields_.contact = contact;
  fields_.has_pairs = pairs_.is_acting();
  fields_.has_ties = rigging.ties.exist();
  fields_.has_levers = pairs_.has_forces();
  fields_.has_contact_forces = pairs_.has_forces() || rigging.has_forces();
  rigging_ = &rigging;
  fields_.limits.iterations = iterations;
  fields_.limits.tolerance = tolerance;
  fields_.limits.solid_tolerance = solid_tolerance;
  fields_.limits.worst_guess = worst_guess;
  const bool has_soft_support = fields_.has_pairs && problem.has_hard_bodies && world_.has_unlike_solids();
  fields_.limits.aim = has_soft_support
                           ? stopping::kAimOnSoftSupport * (solid_tolerance > 0 ? solid_tolerance : tolerance)
                           : FLT_MAX;
  progress_.write({});
  run();
  progress_.request();
}

Progress Solver::result() {
  const Progress progress = progress_.get();
  if (progress.is_running) throw std::runtime_error("the device did not run the solver's kernels");
  return progress;
}

void Solver::catch_up() {
  if (!watch_.take_change()) return;
  known_pieces_ = world_.topology().count_broken_pieces();
  rebuild();
}

void Solver::persist(Archive& archive) {
  catch_up();
  persist_own(archive);
}

void Solver::sweep(Records<Vec3f> move, Gate gate, const Multipliers& multipliers, RecomputeGates recompute) {
  const StepProblem& problem = fields_.problem;
  if (problem.has_hard_bodies) {
    for_each(device_, items(), TurnMovesBack{{problem}, elasticity_.state(), move, unturned_}, gate);
    elasticity_.sweep(unturned_, gate, multipliers, recompute);
    for_each(device_, problem.particles.solid_end, TurnForces{{problem}, fields_.internal.force}, gate);
  } else {
    elasticity_.sweep(move, gate, multipliers, recompute, pairs_.wanted_moments());
  }
  if (problem.has_drifts) {
    const DriftFields drifts{problem, elasticity_.state().position, drifts_};
    for_each_team(device_, bodies_.slice_count, FindDrifts{drifts, move, bodies_}, gate);
    for_each(device_, items(), UndampDrifts{drifts, fields_.internal.force}, gate);
  }
  add_contact_forces(move, gate, 0, !problem.has_hard_bodies);
}

void Solver::add_contact_forces(Records<Vec3f> move, Gate gate, float least_slip, bool has_moments) {
  pairs_.add_forces(move, gate, least_slip, has_moments);
  rigging_->add_forces(move, gate);
}

double Solver::shortest_period() {
  elasticity_.sweep(no_move_);
  highest_.write(0, 0);
  for_each(device_, items(), FindStiffest{fields_, highest_.data()});
  return 1 / std::sqrt(static_cast<double>(std::bit_cast<float>(highest_.read(0))));
}

}  // namespace sinew
