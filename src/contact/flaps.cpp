#include "contact/flaps.h"

#include <algorithm>

namespace sinew {
namespace {

/// Returns a triangle's particles within its body, in the order of PairSearch::arrange_corners().
Triangle as_in_pair(const LiveBody& body, const Primitive& triangle) {
  return {triangle[2] - body.first, triangle[0] - body.first, triangle[1] - body.first};
}

/// Returns where the cloth ends on the edge from one vertex to another, or the first if that edge is whole.
Vec3d torn_end(const LiveBody& body, int from, int to) {
  for (const int k : body.topology.breaks_at(from)) {
    const Break& broken = body.topology.breaks()[k];
    if (broken.i == to || broken.j == to) return broken.point;
  }
  return body.rest.shell.vertices[from];
}

/// Returns the mean width of the flap on an edge, in metres, or zero if no triangle on that edge is torn.
double flap_beyond(const LiveBody& body, int a, int b) {
  const Mesh& shell = body.rest.shell;
  const Vec3d along = normalized(shell.vertices[b] - shell.vertices[a]);
  for (const int corner : body.topology.shell_corners_at(a)) {
    const Triangle& other = shell.triangles[corner / 3];
    if (std::ranges::count(other, b) == 0 || !body.cloud().is_torn(other)) continue;
    const auto width_at = [&](int end) {
      const int tip = other[0] + other[1] + other[2] - a - b;
      return length(across(torn_end(body, end, tip) - shell.vertices[end], along));
    };
    return (width_at(a) + width_at(b)) / 2;
  }
  return 0;
}

}  // namespace

Vec3f flap_widths(const World& world, const Primitive& triangle) {
  constexpr double kWidest = 1.5;  // A sliver would hold a flap of many times its own width by a long lever.
  const LiveBody& body = world.body_at(triangle[0]);
  Vec3f widths{};
  if (!body.is_cloth() || !body.is_broken() || is_absent(world, triangle)) return widths;
  const Triangle own = as_in_pair(body, triangle);
  const Mesh& shell = body.rest.shell;
  for (int k = 0; k < 3; ++k) {
    const int a = own[(k + 1) % 3];
    const int b = own[(k + 2) % 3];
    const double height = 2 * length(shell.area_vector(own)) / length(shell.vertices[b] - shell.vertices[a]);
    widths[k] = static_cast<float>(min(flap_beyond(body, a, b) / (height + kTiny), kWidest));
  }
  return widths;
}

double flap_reach(const World& world, const Primitive& triangle) {
  constexpr double kMostStretch = 1.5;
  const Flaps<double> flaps{as<double>(flap_widths(world, triangle))};
  if (flaps.widths == Vec3d{}) return 0;
  const LiveBody& body = world.body_at(triangle[0]);
  PairVertices<double> whole{};
  for (int k = 0; k < 3; ++k) whole.at[k + 1] = body.rest.shell.vertices[as_in_pair(body, triangle)[k]];
  PairVertices<double> widened = whole;
  flaps.widen(widened);
  double reach = 0;
  for (int k = 1; k < 4; ++k) reach = max(reach, length(widened.at[k] - whole.at[k]));
  return kMostStretch * reach;
}

}  // namespace sinew
