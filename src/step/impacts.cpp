#include "step/impacts.h"

#include "exec/archive.h"

namespace sinew {
namespace {

/// A bounce changes a velocity by twice the speed of the impact, and friction adds to that. So an impact is
/// resolved in full until it has changed the velocity by this multiple of its speed.
constexpr float kMostChange = 3;

/// After that it fades, over this further multiple. If steps grew long at once, while the body was still
/// pressed, BDF2 would keep the force up after the contact had opened, and throw the body off.
constexpr float kFadingChange = 8;

/// A shower of splinters would keep the steps short for as long as any of them moved. So a piece needs this
/// part of its body's mass to have its impacts resolved.
constexpr float kLeastShare = 1.0F / 16;

}  // namespace

Impacts::Impacts(const World& world, const TrackRigidMotion& rigid, Pieces& pieces,
                 const ColliderContact& colliders, const PairContact& pairs)
    : world_(world),
      device_(world.device()),
      pieces_(pieces),
      kernel_{{},
              colliders.pressure,
              colliders.normal,
              colliders.surface_move,
              pieces.motion().velocity,
              pairs.closing_speeds()},
      watches_{Watch(device_), Watch(device_)},
      impacts_(world.bodies().size()),
      streaks_(device_, world.particles().count) {
  for (Watch& watch : watches_)
    watch.fields = {.state = rigid.state, .motions = rigid.motions, .streaks = streaks_.data()};
  watches_[0].fields.sets = rigid.bodies;
}

void Impacts::measure(const StepProblem& problem, double last_duration, double planned) {
  kernel_.growth = last_duration > 0 ? static_cast<float>(problem.timing.duration / last_duration) : 0;
  kernel_.planned = static_cast<float>(planned);
  watches_[1].fields.sets = pieces_.sets();
  watches_[1].fields.members = pieces_.members();
  for (Watch& watch : watches_) {
    JoltFields& fields = watch.fields;
    if (fields.sets.set_count == 0) continue;
    if (watch.moments.size() < fields.sets.slice_count) {
      watch.moments = Buffer<JoltMoments<float>>(device_, 2L * fields.sets.slice_count);
      watch.jolts = Buffer<Jolt>(device_, 2L * fields.sets.slice_count);
    }
    fields.problem = problem;
    fields.moments = watch.moments.data();
    fields.jolts = watch.jolts.data();
    static_cast<JoltFields&>(kernel_) = fields;
    for_each_team(device_, fields.sets.slice_count, kernel_);
    watch.readback.request(fields.jolts, fields.sets.set_count * sizeof(Jolt));
  }
}

void Impacts::Impact::open(float closing) {
  speed = max(closing, left / kMostChange);
  left = kMostChange * speed;
}

/// In a heap, some body is always being nudged while far harder blows shake it. Steps that were short enough
/// for each nudge would add nothing to the accuracy of the whole.
float Impacts::Impact::reference_speed() const {
  return clamp(0.5F * fastest_near, speed, 4 * speed) + max(-left, 0.0F);
}

/// Reads the measured jolts, and returns those of solids and their larger pieces, which may be impacts.
std::vector<Jolt> Impacts::read_jolts() {
  std::vector<Jolt> jolts;
  std::vector<float> masses(impacts_.size());
  for (Watch& watch : watches_) {
    watch.has_forgetting = false;
    if (watch.fields.sets.set_count == 0) continue;
    for (const Jolt& jolt :
         std::span(static_cast<const Jolt*>(watch.readback.get()), watch.fields.sets.set_count)) {
      watch.has_forgetting = watch.has_forgetting || jolt.is_unresolved() || jolt.streak > 0;
      masses[jolt.body] += jolt.mass;
      // Cloth does not bounce as a whole.
      if (jolt.mass > 0 && world_.bodies()[jolt.body].is_solid()) jolts.push_back(jolt);
    }
  }

  std::erase_if(jolts, [&](const Jolt& jolt) { return jolt.mass < kLeastShare * masses[jolt.body]; });
  for (Impact& impact : impacts_) impact.kick = impact.coarseness = 0;
  return jolts;
}

float Impacts::foresee() {
  float coarseness = 0;
  for (const Jolt& jolt : read_jolts()) {
    if (!(jolt.closing > jolt.jitter)) continue;
    impacts_[jolt.body].open(jolt.closing);
    coarseness = impacts_[jolt.body].coarseness = 1 / kImpactResolution;
  }
  return coarseness;
}

float Impacts::judge() {
  const float times_longer = kernel_.planned / kernel_.problem.timing.duration;
  float coarseness = 0;
  for (const Jolt& jolt : read_jolts()) {
    Impact& impact = impacts_[jolt.body];
    if (jolt.closing > jolt.jitter && jolt.is_sudden(times_longer)) impact.open(jolt.closing);
    impact.kick = max(impact.kick, jolt.kick);
    impact.rate = impact.kick * times_longer;
    impact.coarseness =
        max(impact.coarseness, max(jolt.spin_coarseness, jolt.coarseness(impact.reference_speed())));
    coarseness = max(coarseness, impact.coarseness);
  }
  return coarseness;
}

std::vector<int> Impacts::struck() const {
  std::vector<int> bodies;
  for (int b = 0; b < std::ssize(impacts_); ++b) {
    if (impacts_[b].coarseness > 1) bodies.push_back(b);
  }
  return bodies;
}

float Impacts::speed_among(std::span<const int> bodies) const {
  float speed = 0;
  for (const int b : bodies) speed = max(speed, impacts_[b].speed);
  return speed;
}

float Impacts::stiffness_for(std::span<const int> bodies) const {
  double rate = 0;
  for (const int b : bodies) {
    if (impacts_[b].speed > 0) rate = max(rate, 4 * impacts_[b].speed / world_.bodies()[b].spacing);
  }
  return static_cast<float>(square(rate));
}

void Impacts::share(std::span<const int> bodies) {
  const float speed = speed_among(bodies);
  // Only what is left of it is passed on, or two bodies could hand one impact back and forth for ever.
  float left = -FLT_MAX;
  for (const int b : bodies) {
    if (impacts_[b].speed == speed) left = max(left, impacts_[b].left);
  }
  for (const int b : bodies) {
    if (!world_.bodies()[b].is_solid()) continue;
    if (impacts_[b].speed == 0) impacts_[b] = {speed, left};
    impacts_[b].fastest_near = speed;
  }
}

void Impacts::after_commit() {
  for (Impact& impact : impacts_) {
    impact.left -= impact.kick;
    if (impact.left <= -kFadingChange * impact.speed) impact = {};
  }
  for (const Watch& watch : watches_) {
    if (watch.has_forgetting)
      for_each_team(device_, watch.fields.sets.slice_count, ForgetJolts{watch.fields});
  }
}

void Impacts::end_planned_step() {
  for (Impact& impact : impacts_) {
    if (impact.rate < 0.5F * kImpactResolution * impact.reference_speed()) impact = {};
    impact.fastest_near = 0;
  }
}

void Impacts::persist(Archive& archive) {
  if (archive.wants("forgotten jolts"))
    archive.indices("forgotten jolts", streaks_.data(), world_.particles().count, kLongestStreak);
  if (!archive.wants("impact speed")) return;
  archive.column("impact speed", impacts_, &Impact::speed);
  archive.column("impact left", impacts_, &Impact::left);
  for (const Impact& impact : impacts_) {
    if (!(impact.speed >= 0 && impact.left >= -kFadingChange * impact.speed &&
          std::isfinite(impact.speed + impact.left)))
      Archive::refuse("impact speed");
  }
}

}  // namespace sinew
