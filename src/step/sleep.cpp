// The part of Stepper that lets bodies at rest sit out their steps, and wakes them.

#include <algorithm>

#include "step/stepper.h"

namespace sinew {
namespace {

bool changes(const Keyframes& keys, double begin, double end) { return keys.travel(begin, end, 1) > 0; }

/// Whether a body's pins, forces, seams or pressure change, or end.
bool is_driven(const LiveBody& body, double begin, double end) {
  const auto acts = [&](const Keyframes& keys, double until) {
    return begin <= until && (until <= end || changes(keys, begin, end));
  };
  const auto changes_pressure = [&](const Pressure::Key& key) {
    return key.time > begin && key.pascals != body.pressure.at(begin);
  };
  const auto next_key = std::ranges::upper_bound(body.pressure.keys, end, {}, &Pressure::Key::time);
  // Pressure comes in a little after the seams have shut.
  if ((body.sewing && begin < 1.25 * body.sewing->seconds) ||
      body.pressure.at(begin) != body.pressure.at(end) ||
      std::any_of(body.pressure.keys.begin(), next_key, changes_pressure))
    return true;
  return std::ranges::any_of(body.pins, [&](const Pin& pin) { return acts(pin.motion, pin.until); }) ||
         std::ranges::any_of(body.forces,
                             [&](const Force& force) { return acts(force.change, force.until); });
}

}  // namespace

/// Solvers other than SISSM keep too much state between steps to let some bodies skip a step.
bool Stepper::may_sleep() const {
  return settings_.sleep && settings_.method == Method::sissm && !settings_.is_static();
}

void Stepper::wake() { rest_.disturb_all(); }

/// A moving collider or blade, trapped cloth, or the pointer, wakes everything.
void Stepper::wake_what_is_driven(double end) {
  if (!may_sleep() || grab_.is_active || deforming_.are_changing() || trapped_.count() > 0 ||
      (damage_ && damage_->has_moving_blade(time_, end)) ||
      std::ranges::any_of(colliders_.list(),
                          [&](const Collider& collider) { return changes(collider.motion, time_, end); }))
    return wake();
  const bool has_gusts = air_ && air_->gusts > 0 && air_->wind != Vec3d{};
  for (int b = 0; b < std::ssize(world_.bodies()); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!is_driven(body, time_, end) && !(has_gusts && body.is_cloth())) continue;
    body.is_collider() ? wake() : rest_.disturb({&b, 1});
  }
}

/// An island sleeps as a whole, and wakes before anything that moves can get to it.
void Stepper::wake_what_may_be_reached() {
  using enum SleepTracker::SleepState;
  if (rest_.are_all(restless)) return;
  const double time = planned_[1] - planned_[0];
  std::vector<double> margins = pins_->travel(planned_[0], planned_[1]);
  for (double& margin : margins) margin += length(gravity_) * square(time);
  for (const SleepTracker::SleepState sleep_state : {restless, settling}) {
    const std::vector<int> seeds = rest_.bodies_that_are(sleep_state);
    std::vector<int> all;
    for (const SleepTracker::SleepState other : {restless, settling, calm, asleep}) {
      if (other >= sleep_state) std::ranges::copy(rest_.bodies_that_are(other), std::back_inserter(all));
    }
    if (seeds.empty() || seeds.size() == all.size()) continue;
    for (const std::vector<int>& island : islands_.around(seeds, all, time, margins))
      rest_.limit_sleep_state(island, sleep_state);
  }
  rest_.put_calm_to_sleep();
}

void Stepper::set_sleepers_idle(bool is_in_frame) {
  std::vector<bool> is_idle(world_.bodies().size());
  for (const int b : rest_.bodies_that_are(SleepTracker::SleepState::asleep)) is_idle[b] = is_in_frame;
  if (!std::ranges::equal(is_idle, world_.bodies(), {}, {}, &LiveBody::is_idle)) world_.set_idle(is_idle);
}

}  // namespace sinew
