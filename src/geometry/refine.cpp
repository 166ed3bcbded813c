#include "geometry/refine.h"

#include <algorithm>
#include <map>

namespace sinew {

/// Whether an edge is split depends on it alone, so the triangles on its two sides agree.
Mesh refined(Mesh mesh, double longest) {
  std::map<std::pair<int, int>, int> midpoints;
  std::vector<Triangle> waiting(mesh.triangles.rbegin(), mesh.triangles.rend());
  mesh.triangles.clear();
  while (!waiting.empty()) {
    Triangle t = waiting.back();
    waiting.pop_back();
    const auto edge = [&](int k) { return length(mesh.vertices[t[k]] - mesh.vertices[t[(k + 1) % 3]]); };
    const int first = std::ranges::max(std::array{0, 1, 2}, {}, edge);
    if (edge(first) <= longest) {
      mesh.triangles.push_back(t);
      continue;
    }
    std::rotate(t.begin(), t.begin() + first, t.end());
    const auto [entry, is_new] = midpoints.try_emplace(std::minmax(t[0], t[1]), mesh.vertices.size());
    if (is_new) mesh.vertices.push_back((mesh.vertices[t[0]] + mesh.vertices[t[1]]) / 2);
    waiting.push_back({t[0], entry->second, t[2]});
    waiting.push_back({entry->second, t[1], t[2]});
  }
  return mesh;
}

}  // namespace sinew
