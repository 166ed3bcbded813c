#include "surface/skin.h"

#include <algorithm>
#include <utility>

namespace sinew {

Skin::Skin(const World& world, Elasticity& elasticity)
    : world_(world),
      elasticity_(elasticity),
      table_(world),
      nearest_(world.device()),
      known_breaks_(world.particles().body_count) {
  for (const LiveBody& body : world.bodies_without_colliders()) {
    skins_.push_back(body.is_solid() ? make_solid_skin(body, table_) : make_cloth_skin(body, table_));
    parts_.push_back({skins_.back()->own_slots()});
  }
  table_.upload_changes(elasticity.solids().bonds);
}

void Skin::prepare() {
  for (size_t b = 0; b < skins_.size() && is_shown_; ++b) {
    if (world_.bodies()[b].topology.breaks().size() > known_breaks_[b]) skins_[b]->prepare();
  }
}

void Skin::open() {
  for (int b = 0; b < std::ssize(skins_); ++b) {
    const size_t breaks = world_.bodies()[b].topology.breaks().size();
    if (std::exchange(known_breaks_[b], breaks) == breaks) continue;
    AnchoredSurface surface = skins_[b]->open();
    parts_[b] = {std::move(surface.slots)};
    parts_[b].broken = std::make_shared<BrokenSurface>(std::move(surface));
  }
}

void Skin::update() {
  is_shown_ = true;
  open();
  table_.upload_changes(elasticity_.solids().bonds);
  if (std::ranges::any_of(parts_, [](const Part& part) { return !part.nearest_particles; }))
    nearest_.request(table_.fields().nearest, table_.size() * sizeof(int));
  for_each(world_.device(), count(),
           SkinVertices{table_.fields(), elasticity_.state().position, elasticity_.measurements().frame,
                        vertices()});
}

const Skin::Part& Skin::part(int body) {
  Part& part = parts_[body];
  if (part.nearest_particles) return part;
  const auto* by_slot = static_cast<const int*>(nearest_.get());
  std::vector<int> nearest(part.slots.size());
  for (size_t v = 0; v < nearest.size(); ++v)
    nearest[v] = by_slot[part.slots[v]] - world_.bodies()[body].first;
  part.nearest_particles = std::make_shared<std::vector<int>>(std::move(nearest));
  return part;
}

}  // namespace sinew
