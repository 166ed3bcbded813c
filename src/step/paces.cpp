#include "step/paces.h"

#include <numeric>

#include "exec/archive.h"
#include "step/controller.h"

namespace sinew {

Paces::Paces(const World& world, const TrackRigidMotion& rigid)
    : world_(world),
      ratios_(world.device(), world.particles().body_count),
      kernel_{rigid.particles.body_of_tile,
              rigid.particles.bodies,
              rigid.state,
              rigid.motions,
              ratios_.data(),
              0},
      paces_(ratios_.size()),
      joined_(paces_.size()) {
  std::iota(joined_.begin(), joined_.end(), 0);
}

std::vector<int> Paces::without_colliders(std::span<const int> bodies) const {
  std::vector<int> kept(bodies.begin(), bodies.end());
  std::erase_if(kept, [&](int b) { return b >= std::ssize(paces_); });
  return kept;
}

std::vector<int> Paces::needing_short_steps(std::span<const int> bodies) const {
  std::vector<int> hurried = without_colliders(bodies);
  int fewest = kMostHalvings;
  for (const int b : hurried) fewest = min(fewest, paces_[b].halvings);
  std::erase_if(hurried, [&](int b) { return paces_[b].halvings == fewest && paces_[b].inertia_cap == 0; });
  return hurried;
}

void Paces::join(std::span<const int> bodies) {
  joined_ = without_colliders(bodies);
  Pace shortest = paces_[joined_.front()];
  for (const int b : joined_)
    shortest = {min(shortest.last_duration, paces_[b].last_duration),
                max(shortest.halvings, paces_[b].halvings), max(shortest.inertia_cap, paces_[b].inertia_cap),
                max(shortest.first_inertia_cap, paces_[b].first_inertia_cap)};

  std::vector<float> ratios(paces_.size(), 1);
  for (const int b : joined_) {
    if (paces_[b].last_duration > shortest.last_duration)
      ratios[b] = static_cast<float>(shortest.last_duration / paces_[b].last_duration);
    paces_[b] = shortest;
  }
  if (std::ranges::min(ratios) == 1) return;
  ratios_.upload(ratios);
  kernel_.duration = static_cast<float>(shortest.last_duration);
  for_each(world_.device(), world_.particles().cloth_end, kernel_);
}

void Paces::set_last_duration(double duration) {
  for (const int b : joined_) paces_[b].last_duration = duration;
}

void Paces::set_halvings(int halvings) {
  for (const int b : joined_) paces_[b].halvings = halvings;
}

float Paces::inertia_cap() const {
  float inertia = 0;
  for (const int b : joined_) inertia = max(inertia, paces_[b].inertia_cap);
  return inertia;
}

float Paces::first_inertia_cap() const {
  float inertia = 0;
  for (const int b : joined_) inertia = max(inertia, paces_[b].first_inertia_cap);
  return inertia;
}

void Paces::set_inertia_cap(std::span<const int> bodies, float inertia) {
  const float first = inertia_cap() > 0 ? first_inertia_cap() : inertia;
  for (const int b : without_colliders(bodies)) {
    paces_[b].inertia_cap = inertia;
    paces_[b].first_inertia_cap = min(first, inertia);
  }
}

void Paces::persist(Archive& archive) {
  // Checkpoints of release 0.1 have one pace for all bodies, and at most eight halvings.
  Pace common{paces_.front().last_duration, min(paces_.front().halvings, kMostHalvingsForFailure)};
  archive.value("last duration", common.last_duration);
  archive.value("halvings", common.halvings);
  if (archive.is_restoring()) std::ranges::fill(paces_, common);
  if (archive.wants("body halvings")) {
    archive.column("body last duration", paces_, &Pace::last_duration);
    archive.column("body halvings", paces_, &Pace::halvings);
    archive.column("body firmest", paces_, &Pace::inertia_cap);
  }
  if (archive.wants("body first inertia cap")) {
    archive.column("body first inertia cap", paces_, &Pace::first_inertia_cap);
  } else if (archive.is_restoring()) {
    for (Pace& pace : paces_) pace.first_inertia_cap = pace.inertia_cap;
  }
  for (const Pace& pace : paces_) {
    if (!(pace.last_duration >= 0 && std::isfinite(pace.last_duration))) Archive::refuse("last duration");
    if (pace.halvings < 0 || pace.halvings > kMostHalvings) Archive::refuse("halvings");
    if (!(pace.inertia_cap >= 0 && std::isfinite(pace.inertia_cap))) Archive::refuse("body firmest");
    if (!(pace.first_inertia_cap >= 0 && pace.first_inertia_cap <= pace.inertia_cap))
      Archive::refuse("body first inertia cap");
  }
}

}  // namespace sinew
