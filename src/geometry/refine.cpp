#include "geometry/refine.h"

#include <algorithm>
#include <map>

namespace sinew {

/// Whether an edge is split depends on it alone, so the triangles on its two sides agree.
Mesh refined(Mesh mesh, double longest) {
  std::map<std::pair<int, int>, int> midpoints;
  const Mesh coarse = mesh;
  std::vector<std::pair<Triangle, int>> waiting;
  for (int k = static_cast<int>(mesh.triangles.size()) - 1; k >= 0; --k)
    waiting.emplace_back(mesh.triangles[k], k);
  mesh.triangles.clear();
  mesh.uvs.clear();
  while (!waiting.empty()) {
    Triangle t = waiting.back().first;
    const int source = waiting.back().second;
    waiting.pop_back();
    const auto edge = [&](int k) { return length(mesh.vertices[t[k]] - mesh.vertices[t[(k + 1) % 3]]); };
    const int first = std::ranges::max(std::array{0, 1, 2}, {}, edge);
    if (edge(first) <= longest) {
      mesh.triangles.push_back(t);
      const auto uv = [&](int k) { return coarse.uv_at(source, mesh.vertices[t[k]]); };
      if (!coarse.uvs.empty()) mesh.uvs.push_back({uv(0), uv(1), uv(2)});
      continue;
    }
    std::rotate(t.begin(), t.begin() + first, t.end());
    const auto [entry, is_new] = midpoints.try_emplace(std::minmax(t[0], t[1]), mesh.vertices.size());
    if (is_new) mesh.vertices.push_back((mesh.vertices[t[0]] + mesh.vertices[t[1]]) / 2);
    waiting.emplace_back(Triangle{t[0], entry->second, t[2]}, source);
    waiting.emplace_back(Triangle{entry->second, t[1], t[2]}, source);
  }
  return mesh;
}

}  // namespace sinew
