#include "contact/primitives.h"

#include <algorithm>
#include <bit>
#include <span>

#include "geometry/edges.h"

namespace sinew {
namespace {

struct Placed {
  Primitive primitive;
  Vec3d place;
};

/// Orders primitives by recursive bisection. Each split is at a multiple of the highest power of two, as in
/// the tree that is laid over the whole list. These primitives go into that list from `first` on.
void sort_in_space(std::span<Placed> list, size_t first) {
  if (list.size() < 3) return;
  Bounds<double> bounds;
  for (const Placed& item : list) bounds.add(item.place);
  const int axis = bounds.longest_axis();
  const size_t last = first + list.size() - 1;
  const size_t half = (last & ~(std::bit_floor(first ^ last) - 1)) - first;
  std::ranges::nth_element(list, list.begin() + static_cast<long>(half), {},
                           [&](const Placed& item) { return item.place[axis]; });
  sort_in_space(list.first(half), first);
  sort_in_space(list.subspan(half), first + half);
}

void append(std::vector<Primitive>& list, const LiveBody& body, const std::vector<Primitive>& added) {
  std::vector<Placed> placed;
  placed.reserve(added.size());
  for (const auto& [a, b, c] : added)
    placed.push_back({{body.first + a, body.first + b, body.first + c},
                      body.rest.rest_position(a) + body.rest.rest_position(b) +
                          body.rest.rest_position(c) * (b == c ? 0 : 1)});
  sort_in_space(placed, list.size());
  for (const Placed& item : placed) list.push_back(item.primitive);
}

std::vector<Primitive> outer_points(const LiveBody& body) {
  std::vector<Primitive> points;
  for (int i = 0; i < body.count(); ++i) {
    if (body.cloud().particles[i].is_outer || body.is_broken()) points.push_back({i, i, i});
  }
  return points;
}

std::vector<Primitive> shell_edges(const LiveBody& body) {
  std::vector<Primitive> edges;
  for (const auto& [edge, tips] : edges_of(body.rest.shell.triangles))
    edges.push_back({edge.first, edge.second, edge.second});
  return edges;
}

void append_flat_edges(std::vector<Primitive>& list, const LiveBody& body) {
  constexpr double kFlatAngle = 1e-6;
  const std::vector<Vec3d>& x = body.rest.shell.vertices;
  for (const auto& [edge, tips] : edges_of(body.rest.shell.triangles)) {
    if (tips.size() != 2) continue;
    const auto [a, b] = edge;
    const Vec3d first = normalized(cross(x[b] - x[a], x[tips[0]] - x[a]));
    const Vec3d second = normalized(cross(x[tips[1]] - x[a], x[b] - x[a]));
    if (dot(first, second) > 0.5 && length(first - second) < kFlatAngle)
      list.push_back({body.first + a, body.first + b, body.first + b});
  }
}

}  // namespace

Primitives::Primitives(const World& world) {
  for (const LiveBody& body : world.bodies()) {
    append(body.is_collider() ? corners : points, body, outer_points(body));
    if (body.is_solid()) append(balls, body, outer_points(body));
    append(body.is_collider() ? edges : body_edges, body, shell_edges(body));
    if (body.is_collider() && !body.rest.animation) append_flat_edges(flat_edges, body);
    if (!body.is_collider()) append(body_triangles, body, body.rest.shell.triangles);
    if (body.kind != BodyKind::convex_collider) append(triangles, body, body.rest.shell.triangles);
  }
  std::ranges::sort(flat_edges);
  edges.insert(edges.end(), body_edges.begin(), body_edges.end());
}

bool is_absent(const World& world, const Primitive& primitive) {
  const LiveBody& body = world.body_at(primitive[0]);
  const Triangle own{primitive[0] - body.first, primitive[1] - body.first, primitive[2] - body.first};
  return body.is_broken() && (!body.cloud().particles[own[0]].is_outer || body.cloud().is_torn(own));
}

}  // namespace sinew
