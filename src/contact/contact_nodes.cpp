#include "contact/contact_nodes.h"
#include "loads/tie_layout.h"

#include <cfloat>

namespace sinew {
namespace {

/// Returns ContactSize::leeway in spacings. If a shell had more, each triangle would be paired with those
/// around it.
double leeway_of(const LiveBody& body) { return body.is_collider() ? 0.1 : body.has_shell() ? 0.2 : 0.3; }

}  // namespace

ContactNodes::ContactNodes(const World& world)
    : world_(world),
      nodes_(world.particles().count),
      clearances_(nodes_.size(), FLT_MAX),
      known_breaks_(world.bodies().size()),
      known_pieces_(world.topology().count_broken_pieces()) {
  std::vector<ContactSize<float>> contact_sizes(nodes_.size());
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    const LiveBody& body = world.bodies()[b];
    for (const Triangle& t : body.rest.shell.triangles) {
      const auto [p, q, r] = body.rest.shell.corners(t);
      const double lowest =
          2 * length(body.rest.shell.area_vector(t)) / max(length(q - p), max(length(r - q), length(p - r)));
      for (const int i : t)
        clearances_[body.first + i] = min(clearances_[body.first + i], static_cast<float>(0.4 * lowest));
    }
    for (const Line& seam : body.rest.seams) {
      for (const int i : seam)
        clearances_[body.first + i] =
            min(clearances_[body.first + i], static_cast<float>(seam_width(body, i)));
    }
    for (int i = 0; i < body.count(); ++i) {
      nodes_[body.first + i] = {.rest = as<float>(body.rest.rest_position(i)),
                                .body = b,
                                .piece = static_cast<float>(body.piece_of(i))};
      contact_sizes[body.first + i] = measure(body.first + i);
    }
  }
  turn_towards_breaks();
  on_device_ = Buffer(world.device(), nodes_);
  contact_sizes_ = Buffer(world.device(), contact_sizes);
}

void ContactNodes::follow_breaks(const std::vector<int>& particles, Patch& patch) {
  turn_towards_breaks();
  for (const int i : particles) patch.write(contact_sizes_.data() + i, measure(i));
  const int pieces = world_.topology().count_broken_pieces();
  if (std::exchange(known_pieces_, pieces) == pieces) {
    for (const int i : particles) patch.write(on_device_.data() + i, nodes_[i]);
    return;
  }
  for (const LiveBody& body : world_.bodies()) {
    for (int i = 0; i < body.count() && body.has_pieces(); ++i)
      nodes_[body.first + i].piece = static_cast<float>(body.piece_of(i));
  }
  on_device_.upload(nodes_);
}

void ContactNodes::turn_towards_breaks() {
  for (size_t b = 0; b < known_breaks_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (size_t& k = known_breaks_[b]; k < body.topology.breaks().size(); ++k) {
      const Break& broken = body.topology.breaks()[k];
      const Vec3f direction =
          as<float>(normalized(body.rest.rest_position(broken.j) - body.rest.rest_position(broken.i)));
      nodes_[body.first + broken.i].facing += direction;
      nodes_[body.first + broken.j].facing -= direction;
    }
  }
}

/// Also sets the radius of the particle's node.
ContactSize<float> ContactNodes::measure(int particle) {
  const LiveBody& body = world_.body_at(particle);
  ContactNode& node = nodes_[particle];
  node.radius = static_cast<float>(body.radius(particle - body.first));
  const auto flag = [](bool is_set) { return is_set ? 1.0F : 0.0F; };
  return {node.radius,
          static_cast<float>(leeway_of(body) * body.spacing),
          static_cast<float>(body.rest.sphere_radius),
          clamp(clearances_[particle], 0.1F * node.radius, 2 * node.radius),
          static_cast<float>(node.body),
          flag(body.is_solid()),
          flag(body.has_shell()),
          flag(body.is_collider())};
}

}  // namespace sinew
