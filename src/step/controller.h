// The choice of steps. It has no state and touches no device, so a table can test it.
#pragma once

#include "fracture/load.h"
#include "sinew/scene.h"

namespace sinew {

/// An impact, or a crack with a fracture energy, may halve a planned step this often. That cuts it into
/// kTicks equal parts.
inline constexpr int kMostHalvings = 20;
inline constexpr int kTicks = 1 << kMostHalvings;

/// Other causes of failure may last for the whole planned step, so they are allowed fewer halvings.
inline constexpr int kMostHalvingsForFailure = 8;

/// Where in a planned step the next attempt starts, and how long it is.
struct StepPlace {
  int tick = 0;
  int halvings = 0;

  int end_tick() const { return tick + (kTicks >> halvings); }

  /// Whether a move that crosses may be tried again in a shorter step. If not, it has to be made safe as it
  /// is.
  bool may_halve_for_contact() const;
};

/// What became of the solved move.
enum class Outcome {
  clean,           ///< It was safe as it was.
  mended,          ///< It has been made safe.
  crossing,        ///< It would take something through something else.
  not_finite,      ///< The forces overflowed.
  guess_rejected,  ///< The guess was so far out that it was not solved for.
};

/// How one attempt at a step went.
struct Attempt {
  Outcome outcome = Outcome::clean;
  float residual = 0;  ///< The relative error that the solver left.
  bool is_converged = true;
  double effort = 0;  ///< The sweeps of the longest solve, as a part of the iteration limit.
  BondLoad load = BondLoad::borne;
  bool is_at_floor = false;  ///< What is left of the error is rounding.

  bool is_in_impact = false;
  float coarseness = 0;      ///< How many times too long the step is for the worst impact.
  float first_residual = 0;  ///< The relative error of the initial guess.
  bool is_stuck = false;     ///< Steps have been jamming, however short they were.

  bool is_by_energy = false;  ///< A material that has a fracture energy is cracking.
  /// After this many halvings, a step is no longer than that crack takes to cross one spacing.
  int halvings_for_crack = 0;
};

/// Which changes of step length the controller may make in a scene.
struct StepPolicy {
  bool may_retry;  ///< An inaccurate step may be done again. A scene that sets its own budget is held to it.
  bool adapts;     ///< Steps may also be shortened just to make them easier to solve.
  int most_halvings_for_effort;
  double hard_effort;  ///< A step that took more effort than this is hard, even if it converged.
  double easy_effort;  ///< A step that took less effort than this may be doubled.
  bool resolves_impacts;

  static StepPolicy for_scene(const SolverSettings& settings, bool has_cloth);
};

struct Decision {
  enum class Action { take, retry, fail };
  Action action;
  StepPlace next;
};

/// Halves the step while it fails, is hard or is too long for an impact, and doubles it again once it goes
/// well.
Decision decide(const StepPolicy& policy, StepPlace place, const Attempt& attempt);

}  // namespace sinew
