#include "step/controller.h"

#include <limits>

namespace sinew {
namespace {

/// Past this many halvings, a move that crosses is cut back or stopped instead of being tried again. Shorter
/// steps are only for forces that overflow or a solve that fails, and are left as soon as possible.
constexpr int kMostHalvingsForContact = 5;

/// A crack runs about one spacing in a step, so shorter steps let it outrun the stress that would start
/// others.
constexpr int kMostHalvingsForFracture = 3;

/// A stiff body would gain energy from a step that is left with a larger relative residual than this.
constexpr float kWildResidual = 0.1F;

/// A step that took less than this part of the iteration limit is likely to converge at twice the length too.
constexpr double kEasyEffort = 0.3;

bool must_retry(const StepPolicy& policy, StepPlace place, const Attempt& attempt) {
  if (attempt.outcome == Outcome::not_finite) return true;
  if (policy.may_retry && attempt.load == BondLoad::far_too_much && place.halvings < kMostHalvingsForFracture)
    return true;
  if (attempt.outcome == Outcome::crossing) return place.may_halve_for_contact();
  return policy.may_retry && !attempt.is_converged && attempt.residual > kWildResidual &&
         place.halvings < kMostHalvings;
}

bool should_halve_next(const StepPolicy& policy, int halvings, const Attempt& attempt) {
  const bool was_hard = !attempt.is_converged || attempt.effort > policy.hard_effort;
  return policy.adapts && was_hard && halvings < policy.most_halvings_for_effort;
}

bool should_double_next(const StepPolicy& policy, int halvings, const Attempt& attempt) {
  if (halvings > kMostHalvingsForContact && (attempt.is_converged || !policy.may_retry)) return true;
  const bool is_cracking = attempt.load != BondLoad::borne && halvings <= kMostHalvingsForFracture;
  if (is_cracking || attempt.outcome != Outcome::clean) return false;
  return !policy.adapts || attempt.effort < kEasyEffort ||
         (attempt.is_converged && halvings > policy.most_halvings_for_effort);
}

}  // namespace

bool StepPlace::may_halve_for_contact() const { return halvings < kMostHalvingsForContact; }

StepPolicy StepPolicy::for_scene(const SolverSettings& settings, bool has_cloth) {
  const bool may_retry = !settings.max_iterations && !settings.needs_inertia();
  const bool adapts = may_retry && !settings.substeps;
  // Cloth needs fewer sweeps in shorter steps, so halving costs it little, and is done before a solve fails.
  // Its planned steps are short already. A solid's coarse grid makes each step cost about the same, so it
  // halves only when it must.
  if (has_cloth) return {may_retry, adapts, 3, 0.7};
  return {may_retry, adapts, kMostHalvingsForContact, std::numeric_limits<double>::infinity()};
}

Decision decide(const StepPolicy& policy, StepPlace place, const Attempt& attempt) {
  using enum Decision::Action;
  if (must_retry(policy, place, attempt)) {
    if (place.halvings == kMostHalvings) return {fail, place};
    return {retry, {place.tick, place.halvings + 1}};
  }
  const int tick = place.end_tick();
  if (should_halve_next(policy, place.halvings, attempt)) return {take, {tick, place.halvings + 1}};

  // A step starts only at a multiple of its own length, so that the last one ends exactly with the planned
  // step.
  const bool has_room = place.halvings > 0 && tick % (kTicks >> (place.halvings - 1)) == 0;
  if (has_room && should_double_next(policy, place.halvings, attempt))
    return {take, {tick, place.halvings - 1}};
  return {take, {tick, place.halvings}};
}

}  // namespace sinew
