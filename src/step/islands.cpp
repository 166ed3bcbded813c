#include "step/islands.h"

#include <algorithm>
#include <set>

namespace sinew {
namespace {

double overhang_of(const LiveBody& body) {
  double radius = body.rest.sphere_radius;
  for (int i = 0; i < body.count(); ++i)
    radius = max(radius, 2 * (body.is_solid() ? max(body.radius(i), 0.7 * body.spacing) : body.radius(i)));
  double edge = 0;  // A triangle may have its corners in different boxes.
  const Mesh& shell = body.rest.shell;
  for (const Triangle& triangle : shell.triangles) {
    for (int k = 0; k < 3 && !body.is_collider(); ++k)
      edge = max(edge, length(shell.vertices[triangle[k]] - shell.vertices[triangle[(k + 1) % 3]]));
  }
  return radius + edge;
}

/// The bodies that are attached, or whose pins follow a collider that changes shape. The lower number comes
/// first.
std::set<std::pair<int, int>> joined_bodies(const World& world) {
  std::set<std::pair<int, int>> joined;
  for (const Attachment& attachment : world.model().attachments())
    joined.insert(std::minmax(attachment.first, attachment.second));
  for (int b = 0; b < world.particles().body_count; ++b) {
    for (const Pin& pin : world.bodies()[b].pins) {
      if (const int guide = world.model().guide_of(pin); guide >= 0) joined.emplace(b, guide);
    }
  }
  return joined;
}

/// Where a body may get to: a few boxes, and one around them all.
struct Reach {
  std::vector<Bounds<float>> boxes;
  Bounds<float> whole;

  Reach() = default;
  Reach(const LiveBody& body, const std::vector<Bounds<float>>& tiles, double margin) {
    const int first = body.first / kTile;
    const int count = body.end() / kTile - first;
    // A collider's triangles may be as large as all of it.
    boxes.resize(body.is_collider() ? 1 : min(count, 128));
    for (long k = 0; k < count; ++k) boxes[k * std::ssize(boxes) / count].add(tiles[first + k]);
    for (Bounds<float>& box : boxes) {
      box = {box.low - Vec3f::all(static_cast<float>(margin)),
             box.high + Vec3f::all(static_cast<float>(margin))};
      whole.add(box);
    }
  }

  bool overlaps(const Bounds<float>& box) const {
    return whole.overlaps(box) &&
           std::ranges::any_of(boxes, [&](const auto& own) { return own.overlaps(box); });
  }
  bool overlaps(const Reach& other) const {
    return whole.overlaps(other.whole) &&
           std::ranges::any_of(boxes, [&](const auto& own) { return other.overlaps(own); });
  }
};

}  // namespace

Islands::Islands(const World& world, const State& state)
    : world_(world), state_(state), tiles_(world.device(), world.particles().count / kTile) {}

std::vector<std::vector<int>> Islands::around(std::span<const int> seeds, std::span<const int> bodies,
                                              double time, std::span<const double> margins) {
  for_each(world_.device(), tiles_.size(),
           BoundTiles{world_.particles(), state_, static_cast<float>(time), tiles_.data()});
  if (overhangs_.empty()) {
    for (const LiveBody& body : world_.bodies()) overhangs_.push_back(overhang_of(body));
  }
  const std::vector<Bounds<float>> tiles = tiles_.download();
  std::vector<Reach> reaches(overhangs_.size());
  for (const int b : bodies) reaches[b] = Reach(world_.bodies()[b], tiles, margins[b] + overhangs_[b]);

  const std::set<std::pair<int, int>> joined = joined_bodies(world_);
  const auto may_touch = [&](int a, int b) {
    if (joined.contains(std::minmax(a, b))) return true;
    const LiveBody& first = world_.bodies()[min(a, b)];
    const LiveBody& last = world_.bodies()[max(a, b)];
    // Only shells meet the particles of a convex collider. The rest meet its shape, which does not depend on
    // their step length.
    if (first.is_collider() || (last.kind == BodyKind::convex_collider && !first.has_shell())) return false;
    return reaches[a].overlaps(reaches[b]);
  };
  std::vector<int> unreached(bodies.begin(), bodies.end());
  std::vector<std::vector<int>> islands;
  for (const int seed : seeds) {
    if (std::erase(unreached, seed) == 0) continue;
    std::vector<int>& island = islands.emplace_back(1, seed);
    for (size_t next = 0; next < island.size(); ++next) {
      const int body = island[next];
      const auto reached = std::stable_partition(unreached.begin(), unreached.end(),
                                                 [&](int other) { return !may_touch(body, other); });
      island.insert(island.end(), reached, unreached.end());
      unreached.erase(reached, unreached.end());
    }
  }
  return islands;
}

}  // namespace sinew
