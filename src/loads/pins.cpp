#include "loads/pins.h"

#include <map>

namespace sinew {

Pins::Pins(const World& world) : world_(world), device_(world.device()) {
  std::map<int, HeldParticle> by_particle;
  for (const LiveBody& body : world.bodies()) {
    const std::vector<Vec3d> starts = body.rest.start_positions();
    for (const Pin& pin : body.pins) {
      const std::vector<int> inside = body.rest.particles_in(pin.box);
      Vec3d pivot{};
      for (const int i : inside) pivot += starts[i] / static_cast<double>(inside.size());
      pivot = pin.pivot.value_or(pivot);
      double radius = 0;
      for (const int i : inside) {
        const Vec3d arm = starts[i] - pivot;
        by_particle[body.first + i] = {body.first + i, static_cast<int>(handles_.size()), as<float>(arm)};
        radius = max(radius, length(arm));
      }
      handles_.push_back({pin, radius, static_cast<int>(&body - world.bodies().data())});
    }
  }
  std::vector<HeldParticle> held;
  held.reserve(by_particle.size());
  for (const auto& [particle, item] : by_particle) held.push_back(item);
  held_ = Buffer(device_, held);
  steps_ = Buffer<PinStep>(device_, handles_.size());
}

void Pins::hold(double begin, double end, Records<Vec3f> move, Field<float> is_free) {
  std::vector<PinStep> steps;
  for (const Handle& handle : handles_) {
    const Pose from = handle.pin.motion.moved({}, begin);
    const Pose to = handle.pin.motion.moved({}, end);
    steps.push_back({as<float>(to.rotation - from.rotation), as<float>(to.position - from.position),
                     (begin + end) / 2 < handle.pin.until && !world_.bodies()[handle.body].is_idle});
  }
  steps_.upload(steps);
  for_each(device_, held_.size(), HoldPins{held_.data(), steps_.data(), move, is_free});
}

std::vector<double> Pins::travel(double begin, double end) const {
  std::vector<double> farthest(world_.bodies().size());
  for (const auto& [pin, radius, body] : handles_) {
    if (begin < pin.until) farthest[body] = max(farthest[body], pin.motion.travel(begin, end, radius));
  }
  return farthest;
}

}  // namespace sinew
