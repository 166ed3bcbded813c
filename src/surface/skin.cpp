#include "surface/skin.h"

#include <utility>

namespace sinew {

Skin::Skin(const World& world, const State& state, const Measurements& measurements)
    : world_(world),
      position_(state.position),
      frame_(measurements.frame),
      table_(world.device()),
      parts_(world.particles().body_count),
      known_breaks_(parts_.size()) {
  for (int b = 0; b < std::ssize(parts_); ++b) {
    const LiveBody& body = world.bodies()[b];
    skins_.push_back(body.is_solid() ? make_solid_skin(body, table_) : make_cloth_skin(body, table_));
    set_slots(b, skins_.back()->own_slots());
  }
  table_.upload_changes();
}

void Skin::set_slots(int body, std::vector<int> slots) {
  std::vector<int> nearest(slots.size());
  for (size_t v = 0; v < slots.size(); ++v) nearest[v] = table_.nearest_particle(slots[v]);
  parts_[body].nearest_particles = std::make_shared<std::vector<int>>(std::move(nearest));
  parts_[body].slots = std::move(slots);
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
    set_slots(b, std::move(surface.slots));
    parts_[b].broken = std::make_shared<BrokenSurface>(std::move(surface));
  }
}

void Skin::update() {
  is_shown_ = true;
  open();
  table_.upload_changes();
  for_each(world_.device(), count(), SkinVertices{table_.fields(), position_, frame_, vertices()});
}

}  // namespace sinew
