#include "surface/skin.h"

#include <utility>

namespace sinew {

Skin::Skin(const World& world, const State& state, const Measurements& measurements)
    : world_(world), device_(world.device()), storage_(device_) {
  for (const LiveBody& body : world.bodies()) {
    Part& part = parts_.emplace_back();
    if (body.is_solid()) {
      part.solid = std::make_unique<SolidSkin>(body);
      part.anchors = part.solid->anchors();
    }
    for (const int particle : body.rest.particles) part.anchors.push_back({Anchor{max(particle, 0), 1}});
  }
  kernel_.position = state.position;
  kernel_.frame = measurements.frame;
  upload_anchors();
}

void Skin::upload_anchors() {
  count_ = 0;
  for (const Part& part : parts_) count_ += static_cast<int>(part.anchors.size());
  count_ = round_up_to_tile(count_);

  std::vector<int> particles(static_cast<size_t>(count_) * SkinVertices::kAnchors);
  std::vector<float> weights(particles.size());
  std::vector<Vec3f> arms(particles.size());
  for (int b = 0, vertex = 0; b < std::ssize(parts_); ++b) {
    const auto nearest = std::make_shared<std::vector<int>>();
    parts_[b].nearest = nearest;
    for (const Anchors& anchors : parts_[b].anchors) {
      nearest->push_back(anchors[0].particle);
      for (int k = 0; k < SkinVertices::kAnchors; ++k) {
        const int slot = SkinVertices::slot(vertex, k);
        particles[slot] = world_.bodies()[b].first + anchors[k].particle;
        weights[slot] = anchors[k].weight;
        arms[slot] = anchors[k].arm;
      }
      ++vertex;
    }
  }
  storage_ = Storage(device_);
  kernel_ = {storage_.array(particles), storage_.field(weights), storage_.field(arms),
             kernel_.position,          kernel_.frame,           storage_.field<Vec3f>(count_)};
}

void Skin::open() {
  for (size_t b = 0; b < parts_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    Part& part = parts_[b];
    if (std::exchange(part.breaks, body.topology.breaks().size()) == body.topology.breaks().size()) continue;
    AnchoredSurface surface = part.solid ? part.solid->opened() : open_cloth(body);
    part.anchors = std::move(surface.anchors);
    part.broken = std::make_shared<BrokenSurface>(std::move(surface));
    has_opened_ = true;
  }
}

void Skin::update() {
  open();
  if (std::exchange(has_opened_, false)) upload_anchors();
  for_each(device_, count_, kernel_);
}

}  // namespace sinew
