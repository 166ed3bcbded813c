#include "solver/mpm/cut_sides.h"

#include <queue>

#include "geometry/disjoint_sets.h"

namespace sinew {
namespace {

/// The depth of a cut's side, in spacings. A node's support reaches four spacings, and a node that the
/// opposite side reaches should get almost no uncut matter.
constexpr double kSideDepth = 6;

enum class Place { inside, face, edge };

/// Finds the particles on the faces of cuts that do not split their piece. Those at a cut's edge are known by
/// intact bonds that cross its plane.
std::vector<Place> find_places(const LiveBody& body) {
  const Cloud& cloud = body.cloud();
  std::vector<Place> places(body.count());
  for (const Break& broken : body.topology.breaks()) {
    if (body.piece_of(broken.i) != body.piece_of(broken.j)) continue;
    for (const auto& [i, other] : {std::pair(broken.i, broken.j), std::pair(broken.j, broken.i)}) {
      if (places[i] == Place::inside) places[i] = Place::face;
      for (const int j : cloud.families[i]) {
        const bool is_above = dot(cloud.particles[j].position - broken.point, broken.normal) > 0;
        if (is_above == (broken.i == i) && cloud.are_bonded(j, other)) places[i] = places[j] = Place::edge;
      }
    }
  }
  return places;
}

/// Returns, for each particle within kSideDepth of a cut, the nearest particle on the cut. All others get −1.
std::vector<int> find_nearest_on_cut(const LiveBody& body, const std::vector<Place>& places) {
  const Cloud& cloud = body.cloud();
  std::vector<int> nearest(body.count(), -1);
  std::priority_queue<std::tuple<double, int, int>> waiting;
  for (int i = 0; i < body.count(); ++i) {
    if (places[i] != Place::inside) waiting.emplace(0, i, i);
  }
  while (!waiting.empty()) {
    const auto [order, i, source] = waiting.top();
    waiting.pop();
    if (nearest[i] >= 0) continue;
    nearest[i] = source;
    for (const int j : cloud.families[i]) {
      const double distance = length(cloud.bond(source, j));
      if (nearest[j] < 0 && distance < kSideDepth * body.spacing) waiting.emplace(-distance, j, source);
    }
  }
  return nearest;
}

}  // namespace

std::vector<int> find_cut_sides(const LiveBody& body, int limit) {
  std::vector<int> sides(body.count());
  if (!body.is_broken()) return sides;
  const Cloud& cloud = body.cloud();
  const std::vector<Place> places = find_places(body);
  const std::vector<int> nearest = find_nearest_on_cut(body, places);
  const auto has_side = [&](int i) { return nearest[i] >= 0 && places[nearest[i]] == Place::face; };

  // Bonds that go round the edge of a cut must not join its two sides.
  const auto face_each_other = [&](int a, int b) {
    return length(cloud.bond(a, b)) < 3 * body.spacing &&
           std::ranges::any_of(body.topology.breaks_at(a), [&](int k) {
             const Break& broken = body.topology.breaks()[k];
             return (dot(cloud.particles[b].position - broken.point, broken.normal) > 0) == (broken.i == a);
           });
  };
  DisjointSets sets(body.count());
  for (int i = 0; i < body.count(); ++i) {
    for (const int j : cloud.families[i]) {
      if (j < i && has_side(i) && has_side(j) &&
          (nearest[i] == nearest[j] || !face_each_other(nearest[i], nearest[j])))
        sets.join(i, j);
    }
  }

  // Each set takes the next number in turn that no set across a cut from it has.
  const Groups members(body.count(), body.count(), [&](int i) { return has_side(i) ? sets.find(i) : -1; });
  for (int set = 0, side = 0; set < body.count(); ++set) {
    if (members[set].empty()) continue;
    std::vector<bool> is_taken(limit);
    for (const int i : members[set]) {
      for (const int k : body.topology.breaks_at(i))
        is_taken[sides[body.topology.breaks()[k].i + body.topology.breaks()[k].j - i]] = true;
    }
    for (int tries = 1; tries < limit; ++tries) {
      side = side % (limit - 1) + 1;
      if (!is_taken[side]) break;
    }
    for (const int i : members[set]) sides[i] = side;
  }
  return sides;
}

}  // namespace sinew
