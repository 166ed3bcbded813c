#include "scene/body_copies.h"

namespace sinew {
namespace {

void copy_settings(const LiveBody& from, Body& to) {
  static_cast<BodySettings&>(to) = from;
  to.is_plastic = from.is_plastic;
}

void copy_topology(const LiveBody& from, Body& to) {
  if (!from.has_pieces() && !to.is_broken()) return;
  to.cloud = from.cloud();
  to.breaks = from.topology.breaks();
  to.pieces = from.topology.pieces();
}

}  // namespace

std::vector<Body> copy_bodies(const World& world) {
  std::vector<Body> copies;
  for (const LiveBody& body : world.bodies_without_colliders()) {
    copies.push_back({body.rest});
    copy_settings(body, copies.back());
    copy_topology(body, copies.back());
  }
  return copies;
}

std::span<const Body> BodyCopies::get() {
  std::call_once(made_, [&] { bodies_ = copy_bodies(*world_); });
  return bodies_;
}

void BodyCopies::refresh_topology() {
  if (!watch_->take_change()) return;
  for (size_t b = 0; b < bodies_.size(); ++b) copy_topology(world_->bodies()[b], bodies_[b]);
}

void BodyCopies::refresh_settings(int body) {
  if (body < std::ssize(bodies_)) copy_settings(world_->bodies()[body], bodies_[body]);
}

void BodyCopies::follow(const World& world) {
  world_ = &world;
  watch_.emplace(world.topology());
  if (!bodies_.empty()) std::ranges::move(copy_bodies(world), bodies_.begin());
}

}  // namespace sinew
