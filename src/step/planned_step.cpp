// The part of Stepper that cuts a planned step into pieces, and the bodies into groups.

#include <algorithm>

#include "step/stepper.h"

namespace sinew {
namespace {

bool is_mobile(const LiveBody& body) {
  return !body.is_collider() || body.rest.animation || !body.pins.front().motion.keys.empty();
}

}  // namespace

void Stepper::take_planned_step(double end) {
  planned_ = {time_, end};
  has_crossed_deeply_ = false;
  wake_what_may_be_reached();
  if (rest_.are_all(SleepTracker::SleepState::asleep)) return void(time_ = end);
  world_.set_settling(rest_.bodies_that_are(SleepTracker::SleepState::settling));
  std::vector<int> moving;
  for (int b = 0; b < std::ssize(world_.bodies()); ++b) {
    if (is_mobile(world_.bodies()[b]) && !rest_.is_asleep(b)) moving.push_back(b);
  }
  waiting_ = {{moving, 0, pairs_.has_advanced()}};
  try {
    while (!waiting_.empty()) {
      Group group = std::move(waiting_.back());
      waiting_.pop_back();
      step_in_pieces(std::move(group));
    }
  } catch (...) {
    world_.set_idle(std::vector<bool>(world_.bodies().size()));
    throw;
  }
  set_idle_apart_from(moving, true);
  impacts_.end_planned_step();
}

double Stepper::time_at(int tick) const {
  return tick == kTicks ? planned_[1] : planned_[0] + (planned_[1] - planned_[0]) * tick / kTicks;
}

/// Takes a group to the end of the planned step, in as many pieces as the controller asks for. The bodies
/// that an impact cannot reach are left for later.
void Stepper::step_in_pieces(Group group) {
  using enum Decision::Action;
  constexpr int kMostAttemptsForImpacts = 2000;
  StepPolicy policy = StepPolicy::for_scene(settings_, has_cloth());
  time_ = time_at(group.tick);
  split_off(group, paces_.needing_short_steps(group.bodies));
  set_idle_apart_from(group.bodies, group.have_pairs_advanced);
  paces_.join(group.bodies);

  for (int attempts = 1; group.tick < kTicks; ++attempts) {
    if (attempts > kMostAttemptsForImpacts) policy.resolves_impacts = false;
    const StepPlace place{group.tick, paces_.halvings()};
    Attempt attempt = attempt_step(group, place, policy.resolves_impacts);
    // Only a move that may be taken is worth making safe, and breaking bonds for.
    if (decide(policy, place, attempt).action == take) {
      if (attempt.outcome == Outcome::crossing) {
        freeze();
        policy.resolves_impacts = false;  // Shorter steps cannot help jammed particles.
      }
      judge_load(time_at(place.end_tick()), attempt);
    }
    const Decision decision = decide(policy, place, attempt);
    if (decision.action == fail) throw_overflow(", even in far shorter steps");
    if (decision.action == take) {
      note_step(attempt);
      report_.has_skimped_crack =
          report_.has_skimped_crack ||
          (attempt.load == BondLoad::far_too_much && place.halvings + 1 < attempt.halvings_for_crack);
      jams_ = attempt.outcome == Outcome::crossing ? jams_ + 1 : 0;
      commit_and_break(time_at(place.end_tick()));
    } else if (attempt.coarseness > 1) {
      group.have_pairs_advanced = false;
      if (split_off(group, impacts_.struck())) {
        set_idle_apart_from(group.bodies, false);
        paces_.join(group.bodies);
      }
    }
    limit_contact(group);
    group.tick = decision.next.tick;
    paces_.set_halvings(decision.next.halvings);
  }
}

Attempt Stepper::attempt_step(const Group& group, StepPlace place, bool resolves_impacts) {
  predict(time_at(place.end_tick()));
  // If the shortest steps keep jamming, something has no room, and longer ones will do as well.
  constexpr int kMostJams = 8;
  const bool is_stuck = jams_ >= kMostJams;
  Attempt attempt = solve(iteration_limit(), place.may_halve_for_contact() && !is_stuck,
                          resolves_impacts && place.halvings < kMostHalvings);
  if (attempt.outcome == Outcome::guess_rejected) {
    attempt.coarseness = impacts_.foresee();
    if (attempt.coarseness == 0) return attempt_step(group, place, false);
  } else if (has_impacts() && attempt.outcome != Outcome::not_finite) {
    attempt.coarseness = impacts_.judge();
  }
  attempt.is_stuck = is_stuck;
  attempt.is_in_impact = impacts_.speed_among(group.bodies) > 0;
  return attempt;
}

/// Raises or clears the inertia that contact is scaled to during an impact. See Paces::inertia_cap().
void Stepper::limit_contact(const Group& group) {
  // Without this cap, stiffer contact would eject a crushed body faster, which would call for stiffer contact
  // again.
  const auto most = static_cast<float>(square(50 / (planned_[1] - planned_[0])));

  std::vector<int> struck = group.bodies;
  std::erase_if(struck, [&](const int& b) { return impacts_.speed_among({&b, 1}) == 0; });
  if (!struck.empty()) {
    paces_.set_inertia_cap(struck, max(contact_inertia().solid, min(impacts_.stiffness_for(struck), most)));
  } else if (problem_.timing.inertia() < 2 * paces_.inertia_cap()) {
    paces_.set_inertia_cap(group.bodies, 0);
  }
}

ContactInertia Stepper::contact_inertia() const {
  const float own = problem_.timing.inertia();
  if (const float cap = paces_.inertia_cap(); cap > 0) {
    // The brake goes as one over the step, like a dashpot, so it takes the same from a blow in any steps. A
    // weaker one lets a heavy solid jam the layers under it, and a stronger one costs sweeps.
    constexpr float kBraking = 3;
    return {cap, paces_.first_inertia_cap(), has_cloth() ? kBraking * std::sqrt(cap) * std::sqrt(own) : 0};
  }
  if (has_crossed_deeply_ || settings_.is_static() || !has_cloth()) return {own, own};
  // Only fast motion needs stiffer contact in a shorter step. Without this cap, the forces on squeezed cloth
  // would grow with every halving.
  const float capped = min(own, static_cast<float>(square(3 / (planned_[1] - planned_[0]))));
  return {capped, capped};
}

/// Leaves in the group only the islands of `seeds`, and returns whether that left any body to wait.
bool Stepper::split_off(Group& group, const std::vector<int>& seeds) {
  const auto is_body = [&](int b) { return b < problem_.particles.body_count; };
  if (seeds.empty() || std::ranges::count_if(group.bodies, is_body) == 1) return false;

  // An impact can set a body going at twice its own speed.
  const double time = planned_[1] - time_;
  std::vector<double> margins = pins_->travel(time_, planned_[1]);
  const double gained = (2 * impacts_.speed_among(seeds) + length(gravity_) * time) * time;
  for (int b = 0; is_body(b); ++b) margins[b] += gained;
  std::vector<int> kept;

  for (const std::vector<int>& island : islands_.around(seeds, group.bodies, time, margins)) {
    impacts_.share(island);
    kept.insert(kept.end(), island.begin(), island.end());
  }
  std::ranges::sort(kept);
  Group rest = group;
  std::erase_if(rest.bodies, [&](int b) { return std::ranges::binary_search(kept, b); });
  // Solvers other than SISSM keep too much state between steps to let some bodies skip a step.
  if (settings_.method != Method::sissm || std::ranges::none_of(rest.bodies, is_body)) return false;
  group.bodies = kept;
  waiting_.push_back(rest);
  return true;
}

void Stepper::set_idle_apart_from(const std::vector<int>& bodies, bool have_pairs_advanced) {
  std::vector<bool> is_idle;
  for (const LiveBody& body : world_.bodies()) is_idle.push_back(is_mobile(body));
  for (const int b : bodies) is_idle[b] = false;
  if (std::ranges::equal(is_idle, world_.bodies(), {}, {}, &LiveBody::is_idle)) return;

  // These two updates skip idle bodies, so they must run before a body that has just lost bonds goes idle.
  elasticity_.catch_up();
  pieces_.motion();
  world_.set_idle(is_idle);
  pairs_.change_bodies(have_pairs_advanced);
  solver_->change_bodies();
}

}  // namespace sinew
