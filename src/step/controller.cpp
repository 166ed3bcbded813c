#include "step/controller.h"

#include <limits>

namespace sinew {
namespace {

/// Past this many halvings, a move that crosses is cut back or stopped instead of being tried again. Shorter
/// steps are only for impacts, cracks with a fracture energy, forces that overflow or a solve that fails, and
/// are left as soon as possible.
constexpr int kMostHalvingsForContact = 5;

/// A crack runs about one spacing in a step, so shorter steps let it outrun the stress that would start
/// others. A crack with a fracture energy gets as many halvings as it needs to run at its true speed.
int most_halvings_for_fracture(const Attempt& attempt) {
  return attempt.is_by_energy ? attempt.halvings_for_crack : 3;
}

/// A hard body's rounding error shrinks with the step, so a solve that stalls on rounding is retried with up
/// to this many halvings. It is not retried if its residual is below kUsualRounding, since then the tolerance
/// is just too tight.
constexpr int kMostHalvingsForRounding = 3;
constexpr float kUsualRounding = 0.01F;

/// A stiff body would gain energy from a step that is left with a larger relative residual than this.
constexpr float kWildResidual = 0.1F;

/// A step may be doubled only if its Attempt::coarseness is at most this.
constexpr float kFineEnough = 0.4F;

bool must_retry(const StepPolicy& policy, StepPlace place, const Attempt& attempt) {
  if (attempt.outcome == Outcome::not_finite) return true;
  if (policy.resolves_impacts && attempt.coarseness > 1 && place.halvings < kMostHalvings) return true;
  if (policy.may_retry && attempt.load == BondLoad::far_too_much &&
      place.halvings < most_halvings_for_fracture(attempt))
    return true;
  if (attempt.outcome == Outcome::crossing) return place.may_halve_for_contact() && !attempt.is_stuck;
  if (!policy.may_retry || attempt.is_converged) return false;
  if (attempt.residual > kWildResidual) return place.halvings < kMostHalvingsForFailure;
  if (attempt.is_at_floor && attempt.residual < kUsualRounding) return false;
  return policy.adapts &&
         place.halvings < (attempt.is_at_floor ? kMostHalvingsForRounding : kMostHalvingsForContact);
}

bool should_halve_next(const StepPolicy& policy, int halvings, const Attempt& attempt) {
  return policy.adapts && attempt.effort > policy.hard_effort && halvings < policy.most_halvings_for_effort;
}

bool should_double_next(const StepPolicy& policy, int halvings, const Attempt& attempt) {
  if (policy.resolves_impacts && attempt.coarseness > kFineEnough) return false;
  if (attempt.load != BondLoad::borne && halvings <= most_halvings_for_fracture(attempt)) return false;
  if (halvings > kMostHalvingsForFailure || (attempt.is_stuck && attempt.outcome == Outcome::crossing))
    return true;
  if (halvings > kMostHalvingsForContact && (attempt.is_converged || !policy.may_retry)) return true;
  if (attempt.outcome != Outcome::clean) return false;
  return !policy.adapts || attempt.effort < policy.easy_effort ||
         (attempt.is_converged && halvings > policy.most_halvings_for_effort);
}

}  // namespace

bool StepPlace::may_halve_for_contact() const { return halvings < kMostHalvingsForContact; }

StepPolicy StepPolicy::for_scene(const SolverSettings& settings, bool has_cloth) {
  const bool may_retry = !settings.max_iterations && !settings.needs_inertia();
  const bool adapts = may_retry && !settings.substeps;
  const bool resolves_impacts = !(settings.max_iterations && settings.substeps) && !settings.needs_inertia();
  // Cloth needs fewer sweeps in shorter steps, so halving costs it little, and is done before a solve fails.
  // Its planned steps are short already. A solid's coarse grid makes each step cost about the same, so it
  // halves only when it must.
  if (has_cloth) return {may_retry, adapts, 3, 0.175, 0.075, resolves_impacts};
  return {may_retry, adapts,          kMostHalvingsForContact, std::numeric_limits<double>::infinity(),
          0.3,       resolves_impacts};
}

Decision decide(const StepPolicy& policy, StepPlace place, const Attempt& attempt) {
  using enum Decision::Action;
  if (must_retry(policy, place, attempt)) {
    // A step that is only too long for a fast spin has not failed.
    const bool may_go_deep =
        attempt.is_in_impact || attempt.is_by_energy || attempt.outcome != Outcome::not_finite;
    if (place.halvings >= (may_go_deep ? kMostHalvings : kMostHalvingsForFailure)) return {fail, place};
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
