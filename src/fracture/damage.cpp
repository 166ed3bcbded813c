#include "fracture/damage.h"

#include <utility>

#include "exec/archive.h"
#include "fracture/crack_area.h"

namespace sinew {

Damage::Damage(World& world, Elasticity& elasticity, std::deque<Blade> blades)
    : world_(world),
      state_(elasticity.state()),
      overloads_(world, state_),
      toughness_(world, elasticity),
      blades_(std::move(blades)),
      positions_(world.device()),
      low_positions_(world.device()),
      moves_(world.device()) {}

void Damage::update_materials() {
  overloads_.update_materials();
  toughness_.update_materials();
}

void Damage::examine(Records<Vec3f> move) {
  judged_.clear();
  overloads_.examine(move);
  toughness_.examine(move);
  if (blades_.empty()) return;
  const int count = world_.particles().cloth_end;
  positions_.request(state_.position, count);
  low_positions_.request(state_.position_low, count);
  moves_.request(move, count);
}

std::vector<PendingBreaks> Damage::no_breaks(double time) const {
  std::vector<PendingBreaks> all_pending;
  for (const LiveBody& body : world_.bodies_without_colliders()) all_pending.emplace_back(body, time);
  return all_pending;
}

BondLoad Damage::judge(double end, bool is_static) {
  judged_ = no_breaks(end);
  const BondLoad by_stretch = overloads_.choose_breaks(judged_);
  return std::max(by_stretch, toughness_.choose_breaks(end, is_static, judged_));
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

/// Where two materials meet, the crack takes the less tough way.
void Damage::count_cracks(const PendingBreaks& pending) {
  const LiveBody& body = pending.body();
  for (const Break& broken : pending.breaks()) {
    const auto [least, most] =
        std::minmax({body.material_at(broken.i).fracture_energy, body.material_at(broken.j).fracture_energy});
    const double area = area_of(body, broken);
    cracks_.area += area;
    cracks_.energy += area * (least > 0 ? least : most);
  }
}

bool Damage::after_step(double begin, double end) {
  std::vector<PendingBreaks> all_pending = judged_.empty() ? no_breaks(end) : std::exchange(judged_, {});
  for (int b = 0; b < std::ssize(all_pending); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (body.is_idle) continue;
    toughness_.note_cracks(b, all_pending[b].breaks().size(), end);
    count_cracks(all_pending[b]);
    for (const Blade& blade : blades_)
      blade.sweep({std::span(from_).subspan(body.first), std::span(to_).subspan(body.first)}, begin, end,
                  all_pending[b]);
  }
  return sever(all_pending);
}

bool Damage::cut(const Blade& blade) {
  const std::vector<Vec3d> positions = world_.positions(state_);
  std::vector<PendingBreaks> all_pending = no_breaks(0);
  for (PendingBreaks& pending : all_pending) {
    const auto own = std::span(positions).subspan(pending.body().first);
    blade.sweep({own, own}, 0, 0, pending);
  }
  return sever(all_pending);
}

bool Damage::sever(const std::vector<PendingBreaks>& all_pending) {
  bool has_broken = false;
  for (int b = 0; b < std::ssize(all_pending); ++b) {
    if (all_pending[b].breaks().empty()) continue;
    world_.sever(b, all_pending[b].breaks());
    has_broken = true;
  }
  return has_broken;
}

void Damage::persist(Archive& archive) {
  toughness_.persist(archive);
  if (!archive.wants("crack area")) return;
  archive.value("crack area", cracks_.area);
  archive.value("crack energy", cracks_.energy);
  if (!std::isfinite(cracks_.area + cracks_.energy)) Archive::refuse("crack area");
}

}  // namespace sinew
