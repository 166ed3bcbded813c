#include "loads/forces.h"

#include <algorithm>

#include "exec/launch.h"

namespace sinew {
namespace {

std::vector<PushedParticle> share_out(const LiveBody& body, const Force& force) {
  std::vector<int> inside = body.rest.particles_in(force.box, force.stencil);
  if (force.point)
    inside = {std::ranges::min(inside, {},
                               [&](int i) { return length(body.rest.rest_position(i) - *force.point); })};
  double mass = 0;
  for (const int i : inside) mass += body.mass(i);
  std::vector<PushedParticle> pushed(inside.size());
  std::ranges::transform(inside, pushed.begin(), [&](int i) {
    return PushedParticle{body.first + i, static_cast<float>(body.mass(i) / mass)};
  });
  return pushed;
}

}  // namespace

Forces::Forces(const World& world) : device_(world.device()) {
  for (const LiveBody& body : world.bodies()) {
    for (const Force& force : body.forces)
      forces_.emplace_back(force, Buffer(device_, share_out(body, force)));
  }
}

void Forces::add(double begin, double end, Field<Vec3f> load, Field<float> disturbed) {
  for (const auto& [force, pushed] : forces_) {
    const double part = end <= force.until     ? 1
                        : begin >= force.until ? 0
                                               : (force.until - begin) / (end - begin);
    const Vec3f now = as<float>((force.initial + force.change.at(end).translate) * part);
    if (now != Vec3f{}) for_each(device_, pushed.size(), Push{pushed.data(), now, load, disturbed});
  }
}

}  // namespace sinew
