#include "step/sleep_tracker.h"

#include <algorithm>
#include <utility>

#include "exec/archive.h"

namespace sinew {
namespace {

/// A watch, the period over which rest is judged, lasts at least this many seconds and this many frames.
constexpr double kWatchTime = 0.33;
constexpr int kWatchFrames = 10;

/// A body is rocking if its root-mean-square excursion is below kRocking spacings, and its path is more than
/// kToAndFro times that excursion.
constexpr double kRocking = 0.3;
constexpr double kToAndFro = 2;

/// A body is slowing if its kinetic energy is at most this part of that of the previous watch.
constexpr double kSlowing = 0.7;

/// A calm body's excursion is below kCalm spacings. Its kinetic energy is below kCalmEnergy times its elastic
/// energy, so that even a stiff body does not stop in mid swing. Its kinetic energy is also at most kGrowth
/// times that of the previous watch, which rules out a body that starts to topple or buckle.
constexpr double kCalm = 2e-3;
constexpr double kCalmEnergy = 1e-6;
constexpr double kGrowth = 2;

/// One contact can chatter from step to step for ever. A body with this much kinetic energy for its elastic
/// energy is calm too, if damping would have taken far more from any true vibration than it has lost.
constexpr double kChatterEnergy = 1e-4;

}  // namespace

SleepTracker::SleepTracker(const World& world, const State& state, Field<float> energy, bool has_gravity)
    : world_(world),
      storage_(world.device()),
      slices_(world.slice_bodies(storage_)),
      stirrings_(world.device(), slices_.slice_count),
      kernel_{world.particles(),
              state,
              energy,
              slices_.slices,
              storage_.field<Vec3f>(world.particles().cloth_end),
              stirrings_.data()},
      has_gravity_(has_gravity),
      watched_(world.particles().body_count) {}

std::vector<int> SleepTracker::bodies_that_are(SleepState sleep_state) const {
  std::vector<int> bodies;
  for (int b = 0; b < std::ssize(watched_); ++b) {
    if (watched_[b].sleep_state == sleep_state) bodies.push_back(b);
  }
  return bodies;
}

void SleepTracker::disturb(std::span<const int> bodies) {
  for (const int b : bodies) watched_[b] = {SleepState::restless, true, watched_[b].last_kinetic};
}

void SleepTracker::disturb_all() {
  for (Watched& body : watched_) body = {SleepState::restless, true, body.last_kinetic};
}

void SleepTracker::limit_sleep_state(std::span<const int> bodies, SleepState sleep_state) {
  for (const int b : bodies) watched_[b].sleep_state = std::min(watched_[b].sleep_state, sleep_state);
}

void SleepTracker::put_calm_to_sleep() {
  for (const int b : bodies_that_are(SleepState::calm)) watched_[b].sleep_state = SleepState::asleep;
}

void SleepTracker::after_frame(double time) {
  if (are_all(SleepState::asleep)) return;
  kernel_.begins = frames_++ == 0;
  if (kernel_.begins) began_ = time;
  for_each_team(world_.device(), slices_.slice_count, kernel_);
  if (frames_ < kWatchFrames || time - began_ < kWatchTime) return;
  judge(time - began_);
  frames_ = 0;
}

void SleepTracker::judge(double duration) {
  const std::vector<MotionSummary> stirrings = stirrings_.download();
  std::vector<int> first_slice(watched_.size() + 1);
  world_.device().download(first_slice.data(), slices_.first_slice, first_slice.size() * sizeof(int));
  for (size_t b = 0; b < watched_.size(); ++b) {
    MotionSummary whole{};
    for (int s = first_slice[b]; s < first_slice[b + 1]; ++s) {
      const MotionSummary& own = stirrings[s];
      whole = {whole.mass + own.mass, whole.kinetic + own.kinetic, whole.elastic + own.elastic,
               whole.excursion + own.excursion, whole.restless + own.restless};
    }
    const float kinetic = whole.kinetic / static_cast<float>(frames_);
    const double spacing = world_.bodies()[b].spacing;
    const double excursion = std::sqrt(whole.excursion / whole.mass);
    const double path = duration * std::sqrt(2 * kinetic / whole.mass);
    const Watched before = std::exchange(watched_[b], {SleepState::restless, false, kinetic});
    if (before.sleep_state == SleepState::asleep) watched_[b].sleep_state = SleepState::asleep;
    if (before.sleep_state == SleepState::asleep || before.is_disturbed) continue;
    const bool is_still = whole.restless == 0 && excursion < kCalm * spacing;
    const bool was_settling = before.sleep_state >= SleepState::settling;
    const bool is_slowing = kinetic <= kSlowing * before.last_kinetic;
    const bool only_chatters =
        was_settling && !is_slowing && world_.bodies()[b].material.damping * duration > 1;
    // The last of a settling body's motion is a creep in one direction.
    const bool stays_in_place = is_still || path > kToAndFro * excursion || (was_settling && is_slowing);
    // Cloth that lies flat has next to no elastic energy to compare with.
    const bool has_lain_down = has_gravity_ && world_.bodies()[b].is_cloth() && path < kCalm * spacing;
    const bool is_spent =
        has_lain_down || kinetic <= (only_chatters ? kChatterEnergy : kCalmEnergy) * max(whole.elastic, 0.0F);
    if (is_still && is_spent && kinetic <= kGrowth * before.last_kinetic) {
      watched_[b].sleep_state = SleepState::calm;
    } else if (has_gravity_ && excursion < kRocking * spacing && stays_in_place) {
      watched_[b].sleep_state = SleepState::settling;  // Without gravity, a slow body might just be drifting.
    }
  }
}

void SleepTracker::persist(Archive& archive) {
  if (!archive.wants("rest moods")) return;
  archive.column("rest moods", watched_, &Watched::sleep_state);
  archive.column("rest is disturbed", watched_, &Watched::is_disturbed);
  archive.column("rest kinetic", watched_, &Watched::last_kinetic);
  archive.value("rest began", began_);
  archive.value("rest frames", frames_);
  const auto is_unknown = [](const Watched& body) {
    return body.sleep_state < SleepState::restless || body.sleep_state > SleepState::asleep;
  };
  if (std::ranges::any_of(watched_, is_unknown) || frames_ < 0 || frames_ > 1'000'000'000)
    Archive::refuse("rest moods");
  archive.field("rest anchors", kernel_.anchors, world_.particles().cloth_end);
  if (archive.is_bookmark())
    return archive.memory("rest stirrings", stirrings_.data(), stirrings_.size() * sizeof(MotionSummary));
  std::vector<MotionSummary> stirrings = stirrings_.download();
  archive.fixed_list("rest stirrings", stirrings);
  if (archive.is_restoring()) stirrings_.upload(stirrings);
}

}  // namespace sinew
