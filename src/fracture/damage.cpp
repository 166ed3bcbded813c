#include "fracture/damage.h"

#include <utility>

namespace sinew {

Damage::Damage(World& world, const State& state, std::deque<Blade> blades)
    : world_(world), state_(state), fracture_(world, state), blades_(std::move(blades)) {}

bool Damage::after_step(double begin, double end, Records<Vec3f> move) {
  const bool is_overloaded = std::exchange(load_, BondLoad::borne) != BondLoad::borne;
  if (!is_overloaded && blades_.empty()) return false;
  std::vector<std::vector<Break>> breaks(world_.particles().body_count);
  if (is_overloaded) breaks = fracture_.choose_breaks();
  if (blades_.empty()) return sever(breaks);

  const std::vector<Vec3d> to = world_.positions(state_);
  const std::vector<Vec3f> moves = download(world_.device(), move, world_.particles().count);
  std::vector<Vec3d> from(to.size());
  for (size_t i = 0; i < to.size(); ++i) from[i] = to[i] - as<double>(moves[i]);
  for (size_t b = 0; b < breaks.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (const Blade& blade : blades_)
      blade.sweep(body, {std::span(from).subspan(body.first), std::span(to).subspan(body.first)}, begin, end,
                  breaks[b]);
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
