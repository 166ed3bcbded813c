#include "render/hairlines.h"

#include <map>
#include <numeric>

namespace sinew {

Hairlines::Hairlines(const BrokenSurface& rest) {
  // Vertices that coincide at rest get one number.
  const std::vector<Vec3d>& vertices = rest.mesh.vertices;
  const auto place_of = [&](int v) { return std::tuple(vertices[v].x, vertices[v].y, vertices[v].z); };
  std::vector<int> order(vertices.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, place_of);
  std::vector<int> numbers(order.size());
  std::vector<bool> is_doubled(order.size());
  for (size_t k = 0; k < order.size(); ++k) {
    const bool repeats = k > 0 && place_of(order[k]) == place_of(order[k - 1]);
    numbers[order[k]] = repeats ? numbers[order[k - 1]] : order[k];
    if (repeats) is_doubled[order[k]] = is_doubled[order[k - 1]] = true;
  }

  std::map<Line, Line> first_seen;
  for (const Triangle& t : std::span(rest.mesh.triangles).first(rest.source_triangles.size())) {
    for (int k = 0; k < 3; ++k) {
      Line edge{t[k], t[(k + 1) % 3]};
      if (!is_doubled[edge[0]] && !is_doubled[edge[1]]) continue;
      if (numbers[edge[0]] > numbers[edge[1]]) std::swap(edge[0], edge[1]);
      const Line& other = first_seen.try_emplace({numbers[edge[0]], numbers[edge[1]]}, edge).first->second;
      if (other != edge) doubled_.emplace_back(edge, other);
    }
  }
}

std::vector<Vec3f> Hairlines::ends(std::span<const Vec3f> vertices, float widest) const {
  std::vector<Vec3f> ends;
  for (const auto& [own, other] : doubled_) {
    const float gap =
        max(length(vertices[own[0]] - vertices[other[0]]), length(vertices[own[1]] - vertices[other[1]]));
    if (gap <= widest) ends.insert(ends.end(), {vertices[own[0]], vertices[own[1]]});
  }
  return ends;
}

}  // namespace sinew
