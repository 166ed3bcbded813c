#include "loads/pins.h"

#include <map>

#include "geometry/triangle_tree.h"

namespace sinew {

Pins::Pins(const World& world, const State& state, const DeformingColliders& deforming)
    : world_(world), device_(world.device()), state_(state), deforming_(deforming), storage_(device_) {
  std::vector<float> owners(world.particles().count, -1);
  std::map<int, HeldParticle> by_particle;
  for (const LiveBody& body : world.bodies()) {
    const std::vector<Vec3d> starts = body.rest.start_positions();
    for (const Pin& pin : body.pins) {
      const std::vector<int> inside = body.rest.particles_in(pin.box, pin.stencil);
      Vec3d pivot{};
      for (const int i : inside) pivot += starts[i] / static_cast<double>(inside.size());
      pivot = pin.pivot.value_or(pivot);
      double radius = 0;
      for (const int i : inside) {
        const Vec3d arm = starts[i] - pivot;
        by_particle[body.first + i] = {body.first + i, static_cast<int>(handles_.size()), as<float>(arm)};
        radius = max(radius, length(arm));
        owners[body.first + i] = static_cast<float>(&pin - body.pins.data());
      }
      const auto b = static_cast<int>(&body - world.bodies().data());
      handles_.push_back({pin, radius, b, body.rest.animation ? b : world.model().guide_of(pin)});
    }
  }
  std::vector<HeldParticle> held;
  held.reserve(by_particle.size());
  for (const auto& [particle, item] : by_particle) held.push_back(item);
  held_ = Buffer(device_, held);
  steps_ = Buffer<PinStep>(device_, handles_.size());
  owners_ = storage_.field(owners);
  if (const std::vector<Follower> followers = find_followers(held); !followers.empty())
    followers_ = Buffer(device_, followers);
}

std::vector<Follower> Pins::find_followers(const std::vector<HeldParticle>& held) const {
  std::vector<Follower> followers;
  std::map<int, TriangleTree> trees;
  for (const auto& [particle, pin, arm] : held) {
    const Handle& handle = handles_[pin];
    if (handle.guide < 0 || handle.guide == handle.body) continue;
    const RestBody& guide = world_.bodies()[handle.guide].rest;
    // The pin's pivot is the collider's position.
    const Vec3d point = transposed(guide.pose.rotation) * as<double>(arm);
    const TriangleTree::Nearest nearest =
        trees.try_emplace(handle.guide, guide.shell).first->second.nearest_of_all(point, guide.spacing);
    const auto [a, b, c] = guide.shell.corners(guide.shell.triangles[nearest.triangle]);
    followers.push_back(
        {particle, pin, TrianglePoint::under(point, guide.shell, nearest.triangle, guide.first),
         as<float>(transposed(TrianglePoint::axes_of(b - a, c - a)) * (point - nearest.point))});
  }
  return followers;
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
  if (end == 0) return;  // No frame has begun.
  deforming_.move_to(end, move);
  for_each(device_, followers_.size(), FollowColliders{followers_.data(), steps_.data(), state_, move});
}

void Pins::update_motions() {
  auto handle = handles_.begin();
  for (const LiveBody& body : world_.bodies()) {
    for (const Pin& pin : body.pins) (handle++)->pin.motion = pin.motion;
  }
}

std::vector<double> Pins::travel(double begin, double end) const {
  std::vector<double> farthest(world_.bodies().size());
  for (const auto& [pin, radius, body, guide] : handles_) {
    if (begin >= pin.until) continue;
    const double way = pin.motion.travel(begin, end, max(radius, deforming_.radius(guide))) +
                       deforming_.travel(guide, end - begin);
    farthest[body] = max(farthest[body], way);
  }
  return farthest;
}

}  // namespace sinew
