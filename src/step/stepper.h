#pragma once

#include "contact/colliders.h"
#include "contact/trapped_cloth.h"
#include "fracture/damage.h"
#include "loads/forces.h"
#include "loads/pins.h"
#include "sinew/errors.h"
#include "sinew/snapshot.h"
#include "solver/solver.h"
#include "step/controller.h"
#include "step/impacts.h"
#include "step/islands.h"
#include "step/paces.h"
#include "step/reactions.h"
#include "step/sleep_tracker.h"
#include "step/time_step.h"

namespace sinew {

class Archive;

/// Takes a state through time.
class Stepper {
 public:
  Stepper(World& world, const State& state, Elasticity& elasticity, Colliders& colliders,
          const SolverSettings& settings, const Vec3d& gravity, const std::optional<Air>& air = {},
          Damage* damage = nullptr, std::vector<std::string> collider_names = {});

  PairContact& pairs() { return pairs_; }
  double time() const { return time_; }

  /// Switches the solver. If the method does not suit the scene, it throws InputError and changes nothing.
  void set_method(Method method);

  void set_surroundings(const Vec3d& gravity, const std::optional<Air>& air) {
    gravity_ = as<float>(gravity);
    air_ = air;
    rest_.set_has_gravity(gravity != Vec3d{});
  }

  void persist(Archive& archive);

  /// Call when the world's pins have changed. A new pin holds its particles where they are now.
  void update_pins();

  void update_pin_motions() { pins_->update_motions(); }

  /// Call when the state has been overwritten. The next step does not count on those before it.
  void forget_history(bool has_moved);

  /// Call when materials have changed.
  void update_materials() { rigging_.ties.lay(); }

  /// Call when anything about the bodies has changed, other than by a step.
  void wake();

  /// Steps to `end`. Throws StepFailure.
  StepReport advance_to(double end);

  /// reactions() and check_pressures() refer to the last frame. They wait for the device, unless something
  /// else has waited since that frame ended.
  std::vector<Reaction> reactions() { return reactions_.list(); }
  /// Throws StepFailure if a pressure is blowing its cloth up without end.
  void check_pressures() { rigging_.gas.check(); }

  /// Ties particles to the pointer. `stiffness` is per unit mass.
  void grab(const std::vector<float>& stiffness, const std::vector<Vec3f>& offsets, const Vec3d& pointer);

  /// Sets the pointer's goal, which it reaches in the course of the next advance_to().
  void move_pointer(const Vec3d& pointer) { pointer_goal_ = pointer; }
  void release() { grab_.is_active = false; }

  /// Work for the host, if any, while a GPU is busy with a solve.
  std::function<void()> while_waiting;

 private:
  /// Bodies that take the same steps, for the rest of a planned step. Colliders that never move are in no
  /// group.
  struct Group {
    std::vector<int> bodies;
    int tick = 0;
    bool have_pairs_advanced = false;
  };

  bool has_cloth() const { return problem_.particles.cloth_end > problem_.particles.solid_end; }
  bool has_impacts() const { return !settings_.is_static() && !settings_.is_explicit(); }
  int iteration_limit() const { return settings_.iteration_limit(has_cloth()); }
  float tolerance() const { return static_cast<float>(settings_.wanted_residual(has_cloth())); }
  float solid_tolerance() const;
  [[noreturn]] void throw_overflow(const char* tried) const;
  int count_substeps(double end) const;
  int count_stable_steps(double end);
  Timing timing_for(double duration) const;
  bool may_sleep() const;
  void wake_what_is_driven(double end);
  void wake_what_may_be_reached();
  void set_sleepers_idle(bool is_in_frame);
  void take_planned_step(double end);
  void step_in_pieces(Group group);
  Attempt attempt_step(const Group& group, StepPlace place, bool resolves_impacts);
  void limit_contact(const Group& group);
  ContactInertia contact_inertia() const;
  double time_at(int tick) const;
  bool split_off(Group& group, const std::vector<int>& seeds);
  void set_idle_apart_from(const std::vector<int>& bodies, bool have_pairs_advanced);
  void settle(double end);
  void persist_rigid_motions(Archive& archive);
  void predict(double end);
  Attempt solve(int iterations, bool can_be_shorter, bool may_give_up = false);
  Outcome cut_back(const Verdict& verdict, bool can_be_shorter);
  void examine_move(bool may_solve_again);
  void freeze();
  void note_reactions(double end);
  void note_step(const Attempt& attempt);
  void commit(double end);
  void judge_load(double end, Attempt& attempt);
  bool commit_and_break(double end);

  World& world_;
  Device& device_;
  State state_;
  Elasticity& elasticity_;
  Colliders& colliders_;
  SolverSettings settings_;
  Vec3f gravity_;
  std::optional<Air> air_;
  Damage* damage_;

  Storage storage_;
  StepProblem problem_;
  DeformingColliders deforming_;
  std::optional<Pins> pins_;
  Rigging rigging_;
  TrappedCloth trapped_;
  Forces forces_;
  SolidSurfaces surfaces_;
  PairContact pairs_;
  std::unique_ptr<Solver> solver_;
  Pieces pieces_;
  TrackRigidMotion rigid_;
  Paces paces_;
  Impacts impacts_;
  Islands islands_;
  SleepTracker rest_;
  Reactions reactions_;
  Grab grab_;
  Vec3d pointer_goal_{};
  double time_ = 0;
  double frame_duration_ = 0;
  std::array<double, 2> planned_{};  ///< When the planned step begins and ends.
  std::vector<Group> waiting_;       ///< The groups that have yet to finish the planned step.
  bool has_crossed_deeply_ = false;  ///< A move has crossed something deeply in this planned step.
  int jams_ = 0;                     ///< How many steps in a row have jammed, in this frame.
  int longest_solve_ = 0;            ///< The most sweeps that any solve of this step took.
  StepReport report_;
};

}  // namespace sinew
