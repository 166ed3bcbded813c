#pragma once

#include "contact/broad_phase.h"
#include "contact/pair_force_kernels.h"
#include "contact/solid_surfaces.h"

namespace sinew {

class Archive;

/// Contact of bodies with themselves, with each other, and with the points, edges and triangles of colliders.
/// Every function works on the `move` that the constructor is given.
class PairContact {
 public:
  PairContact(const World& world, const State& state, Records<Vec3f> move, Field<float> is_free,
              Field<float> disturbed, const InternalForces& forces, SolidSurfaces& surfaces);

  /// Starts a step, whose move holds a guess. See Colliders for `easing`.
  void begin_step(double begin, double end, const ContactInertia& inertia, float easing = 1);
  /// Lets trapped cloth pass through mesh colliders from the next step on. See Traps::of_particle.
  void let_pass(const int* trap_of) { trap_of_ = trap_of; }
  void end_step() { has_advanced_ = true; }

  /// Whether the last attempt at a step was taken.
  bool has_advanced() const { return has_advanced_; }
  /// Call when the set of idle bodies changes. Pass has_advanced() as it was when the bodies that are now
  /// active last stepped.
  void change_bodies(bool has_advanced);

  /// Chooses the pairs that act in the next solve, and their planes.
  void begin_solve();
  bool is_acting() const { return acting_.count > 0; }
  /// Whether add_forces() has work to do. It also applies the couples that convex colliders put on solids.
  bool has_forces() const { return is_acting() || surfaces_.are_acting(); }
  /// What a sweep of the same probe can find for add_forces(), which is then told that it `has_moments`.
  WantedMoments wanted_moments() const { return surfaces_.wanted_moments(); }
  /// See PairLoads for `least_slip`.
  void add_forces(Records<Vec3f> probe, Gate gate, float least_slip, bool has_moments);
  /// `ignores_cloth` is RememberGrip's.
  void end_solve(float duration, const bool* ignores_cloth);

  /// Finds the loads of the acting pairs at the solved move. The result's `first_share` is null if no pair
  /// acts.
  PressingPairs measure_loads();

  /// For each particle, the bits of the highest speed at which a pair that presses on it was closing when the
  /// step began. The reader sets them back to zero.
  int* closing_speeds() const { return fields_.closing_speeds; }

  /// Starts to check the move for crossings. Other results can be asked for before verdict() waits for this
  /// one. If the step may be solved again, it checks how deep surfels sink too.
  void examine(bool may_solve_again) { examine(false, may_solve_again); }
  /// A move that has no crossings is safe to take.
  Verdict verdict();

  /// Shortens the moves that examine() last objected to. That may upset other pairs.
  void retreat();

  /// Gives the particles of crossing pairs a common move instead. See ImpactZones. `examine_again` must
  /// examine the changed move. Returns false if some pairs still cross.
  bool move_in_zones(const std::function<void()>& examine_again);

  /// Stops the particles of crossing pairs, or all particles, and stores their lost moves in `held_back`.
  /// Returns false if none was left to stop.
  bool freeze(Records<Vec3f> held_back, bool freezes_all);

  /// Counts the pairs that were pressing at the last verdict().
  int count_pressing() { return is_acting() ? broad_phase_.tally().get().pressing : 0; }

  void restart() { broad_phase_.restart(); }

  /// See SolidSurfaces::lift().
  void lift(Field<Vec3f> vertices, const int* roots, int count) {
    surfaces_.lift(broad_phase_.pairs(), vertices, roots, count);
  }

  void persist(Archive& archive);

 private:
  void examine(bool is_guess, bool may_solve_again);
  void deal_shares();
  void examine_candidates();
  void number_acting_pairs(Gate gate);
  /// Whether the acting pairs are numbered as they are examined. A guess is always solved, but few steps are
  /// solved again, so numbering for that in advance pays only on a GPU, where it saves a wait.
  bool numbers_ahead() const { return is_guess_ || (device_.is_remote() && may_solve_again_); }

  const World& world_;
  Device& device_;
  SolidSurfaces& surfaces_;
  Storage storage_;
  BroadPhase broad_phase_;
  InternalForces forces_;
  PairForceFields fields_;
  Growing<Findings> findings_;
  Growing<ActingPairs> acting_;
  Buffer<int> flag_;
  Records<Vec3f> common_moves_;
  const int* trap_of_ = nullptr;
  double begin_ = 0;
  double end_ = 0;
  ContactInertia inertia_;
  float most_stiffening_ = 1;  ///< See LayPlanes.
  long surprises_before_step_ = 0;
  bool has_advanced_ = false;
  bool may_solve_again_ = false;
  bool is_guess_ = false;  ///< The last move examined was the first guess of a step.
};

}  // namespace sinew
