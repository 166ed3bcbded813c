#pragma once

#include <limits>
#include <memory>

#include "contact/pair_contact.h"
#include "elastic/elasticity.h"
#include "exec/loop.h"
#include "exec/readback.h"
#include "loads/rigging.h"
#include "sinew/scene.h"
#include "solver/damping_kernels.h"
#include "solver/residual_kernels.h"

namespace sinew {

class Archive;

/// A way of finding a step's move. Materials, pins, dragging and contact all reach it through the residual.
class Solver {
 public:
  /// Throws InputError if the settings do not go together, or do not suit the bodies.
  static std::unique_ptr<Solver> make(const SolverSettings& settings, const World& world,
                                      Elasticity& elasticity, PairContact& pairs);

  Solver(const World& world, Elasticity& elasticity, PairContact& pairs);
  virtual ~Solver() = default;

  /// Takes account of broken bonds. Call it before each step is solved.
  void prepare();

  /// Improves `problem.move`, and changes nothing in the state. SolveLimits describes the last four
  /// arguments. A GPU may still be solving when this returns.
  void solve(const StepProblem& problem, const ColliderContact& contact, Rigging& rigging, int iterations,
             float tolerance, float solid_tolerance, float worst_guess);
  /// Returns how the last solve ended. Call it once per solve.
  virtual Progress result();
  const SolveLimits& limits() const { return fields_.limits; }
  /// Progress::has_given_up, in the device's memory.
  const bool* has_given_up() const { return &fields_.progress->has_given_up; }

  /// The internal forces at the solved move. They need be right only for pinned particles.
  virtual Field<Vec3f> forces_on_pinned() { return fields_.internal.force; }

  /// The longest step that is stable from the present state, in seconds. Call it before each step.
  virtual double longest_step() { return std::numeric_limits<double>::infinity(); }

  void begin_frame() { catch_up(); }

  /// Call when bodies have become idle, or ceased to be.
  virtual void change_bodies() {}

  /// The stepper calls these just before and just after it commits the solved move.
  virtual void before_commit() { elasticity_.yield(fields_.problem.move); }
  virtual void after_commit() { elasticity_.rebase(); }
  virtual void end_frame() {}

  /// Lists what the solver carries from one frame to the next.
  void persist(Archive& archive);

 protected:
  virtual void run() = 0;
  virtual void persist_own(Archive& /*archive*/) {}

  /// Rebuilds what the solver derives from the bonds, after some have broken. A stale preconditioner only
  /// slows a solve, but MPM's stale grids still join the two sides of a new cut.
  virtual void rebuild() {}

  int count() const { return fields_.problem.particles.cloth_end; }
  Items items() const { return world_.orders().simulated.items(); }
  Gate while_running() const { return {&fields_.progress->is_running}; }

  /// Fills the internal forces, with those between pairs, for the state displaced by `move`.
  void sweep(Records<Vec3f> move, Gate gate = {}, const Multipliers& multipliers = {},
             RecomputeGates recompute = {});

  /// Adds the forces of contact pairs and of the rigging. See PairContact::add_forces().
  void add_contact_forces(Records<Vec3f> move, Gate gate, float least_slip = 0, bool has_moments = false);

  /// Iterates until the kernels say that the solve is over. See exec/loop.h for what an iteration may do.
  void repeat(const std::function<void()>& iterate) {
    repeat_while(device_, while_running(), fields_.limits.iterations + 1, iterate);
  }

  /// One over the root of the highest ratio of stiffness to mass. Leaves the elastic forces of the state in
  /// place.
  double shortest_period();

  const World& world_;
  Device& device_;
  Elasticity& elasticity_;
  PairContact& pairs_;
  Storage storage_;
  SolveFields fields_{};
  Readout<Progress> progress_;
  Records<Vec3f> no_move_;

 private:
  void catch_up();

  Rigging* rigging_ = nullptr;  ///< The rigging of the present solve.
  Records<Vec3f> unturned_;     ///< See turning_kernels.h.
  SlicedSets bodies_;
  Drift* drifts_;
  Buffer<int> highest_;
  TopologyWatch watch_;
  int known_pieces_;  ///< The number of pieces of broken bodies at the last rebuild.
};

}  // namespace sinew
