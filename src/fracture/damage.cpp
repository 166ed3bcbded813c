#include "fracture/damage.h"

#include <utility>

namespace sinew {

Damage::Damage(World& world, const State& state, std::deque<Blade> blades)
    : world_(world),
      state_(state),
      fracture_(world, state),
      blades_(std::move(blades)),
      positions_(world.device()),
      low_positions_(world.device()),
      moves_(world.device()) {}

void Damage::examine(Records<Vec3f> move) {
  fracture_.examine(move);
  if (blades_.empty()) return;
  const int count = world_.particles().cloth_end;
  positions_.request(state_.position, count);
  low_positions_.request(state_.position_low, count);
  moves_.request(move, count);
}

void Damage::before_commit() {
  if (blades_.empty()) return;
  const Records<Vec3f> high = positions_.get(), low = low_positions_.get(), moves = moves_.get();
  from_.resize(world_.particles().cloth_end);
  to_.resize(from_.size());
  for (int i = 0; i < std::ssize(from_); ++i) {
    from_[i] = as<double>(high[i]) + as<double>(low[i]);
    to_[i] = as<double>(high[i]) +
             as<double>(low[i] + moves[i]);  // Rounded as the step will be, so that paths join up.
  }
}

bool Damage::after_step(double begin, double end) {
  const bool is_overloaded = std::exchange(load_, BondLoad::borne) != BondLoad::borne;
  if (!is_overloaded && blades_.empty()) return false;
  std::vector<std::vector<Break>> breaks(world_.particles().body_count);
  if (is_overloaded) breaks = fracture_.choose_breaks();
  if (blades_.empty()) return sever(breaks);

  for (size_t b = 0; b < breaks.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (body.is_idle) continue;
    for (const Blade& blade : blades_)
      blade.sweep(body, {std::span(from_).subspan(body.first), std::span(to_).subspan(body.first)}, begin,
                  end, breaks[b]);
  }
  return sever(breaks);
}

bool Damage::cut(const Blade& blade) {
  const std::vector<Vec3d> positions = world_.positions(state_);
  std::vector<std::vector<Break>> breaks(world_.particles().body_count);
  for (size_t b = 0; b < breaks.size(); ++b) {
    const auto own = std::span(positions).subspan(world_.bodies()[b].first);
    blade.sweep(world_.bodies()[b], {own, own}, 0, 0, breaks[b]);
  }
  return sever(breaks);
}

bool Damage::sever(const std::vector<std::vector<Break>>& breaks) {
  bool has_broken = false;
  for (int b = 0; b < std::ssize(breaks); ++b) {
    if (breaks[b].empty()) continue;
    world_.sever(b, breaks[b]);
    has_broken = true;
  }
  return has_broken;
}

}  // namespace sinew
