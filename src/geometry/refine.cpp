#include "geometry/refine.h"

#include <algorithm>
#include <map>

#include "geometry/edges.h"

namespace sinew {
namespace {

/// Halves edges, and with each one any that it is sewn to.
class Halver {
 public:
  explicit Halver(Mesh& mesh) : mesh_(mesh) {
    if (mesh.lines.empty()) return;
    std::multimap<int, int> sewn_to;
    for (const auto& [a, b] : mesh.lines) sewn_to.insert({{a, b}, {b, a}});
    const Edges edges = edges_of(mesh.triangles);
    for (const auto& [edge, tips] : edges) {
      const auto [a, b] = edge;
      for (auto c = sewn_to.lower_bound(a); c != sewn_to.upper_bound(a); ++c) {
        // The two edges at the tip of a dart (a sewn wedge) share a vertex, which has no stitch.
        pair_up_if_open(edges, {a, b}, {c->second, b});
        for (auto d = sewn_to.lower_bound(b); d != sewn_to.upper_bound(b); ++d)
          pair_up_if_open(edges, {a, b}, {c->second, d->second});
      }
      for (auto d = sewn_to.lower_bound(b); d != sewn_to.upper_bound(b); ++d)
        pair_up_if_open(edges, {a, b}, {a, d->second});
    }
  }

  /// Returns the length of an edge, or of the edge that it is sewn to if that is longer.
  double span(const Line& edge) const {
    const auto own = [&](const Line& of) { return length(mesh_.vertices[of[0]] - mesh_.vertices[of[1]]); };
    const auto partner = partners_.find(edge);
    return partner == partners_.end() ? own(edge) : max(own(edge), own(partner->second));
  }

  int midpoint(const Line& edge) {
    const auto [entry, is_new] = midpoints_.try_emplace(std::minmax(edge[0], edge[1]), mesh_.vertices.size());
    const int middle = entry->second;
    if (!is_new) return middle;
    mesh_.vertices.push_back((mesh_.vertices[edge[0]] + mesh_.vertices[edge[1]]) / 2);
    if (std::ssize(mesh_.colors) == middle)
      mesh_.colors.push_back((mesh_.colors[edge[0]] + mesh_.colors[edge[1]]) / 2);
    if (const auto partner = partners_.find(edge); partner != partners_.end()) {
      const Line other = partner->second;
      if (const int facing = midpoint(other); facing > middle) {
        mesh_.lines.push_back({middle, facing});
        for (int end = 0; end < 2; ++end) pair_up({edge[end], middle}, {other[end], facing});
      }
    }
    return middle;
  }

 private:
  void pair_up_if_open(const Edges& edges, const Line& own, const Line& other) {
    const auto is_open = [&](const Line& edge) {
      const auto found = edges.find(std::minmax(edge[0], edge[1]));
      return found != edges.end() && found->second.size() == 1 && !partners_.contains(edge);
    };
    if (std::minmax(own[0], own[1]) != std::minmax(other[0], other[1]) && is_open(own) && is_open(other))
      pair_up(own, other);
  }

  void pair_up(const Line& a, const Line& b) {
    partners_.insert({{a, b}, {b, a}, {{a[1], a[0]}, {b[1], b[0]}}, {{b[1], b[0]}, {a[1], a[0]}}});
  }

  Mesh& mesh_;
  std::map<std::pair<int, int>, int> midpoints_;
  std::map<Line, Line> partners_;  ///< The edge that each edge is sewn to, listed for both directions.
};

}  // namespace

/// Whether an edge is split depends on it alone, so the triangles on its two sides agree.
Mesh refined(Mesh mesh, double longest) {
  const Mesh coarse = mesh;
  Halver halver(mesh);
  std::vector<std::pair<Triangle, int>> waiting;
  for (int k = static_cast<int>(mesh.triangles.size()) - 1; k >= 0; --k)
    waiting.emplace_back(mesh.triangles[k], k);
  mesh.triangles.clear();
  mesh.uvs.clear();
  mesh.triangle_appearances.clear();
  while (!waiting.empty()) {
    Triangle t = waiting.back().first;
    const int source = waiting.back().second;
    waiting.pop_back();
    const auto edge = [&](int k) { return halver.span({t[k], t[(k + 1) % 3]}); };
    const int first = std::ranges::max(std::array{0, 1, 2}, {}, edge);
    if (edge(first) <= longest) {
      mesh.triangles.push_back(t);
      const auto uv = [&](int k) { return coarse.uv_at(source, mesh.vertices[t[k]]); };
      if (!coarse.uvs.empty()) mesh.uvs.push_back({uv(0), uv(1), uv(2)});
      if (source < std::ssize(coarse.triangle_appearances))
        mesh.triangle_appearances.push_back(coarse.triangle_appearances[source]);
      continue;
    }
    std::rotate(t.begin(), t.begin() + first, t.end());
    const int middle = halver.midpoint({t[0], t[1]});
    waiting.emplace_back(Triangle{t[0], middle, t[2]}, source);
    waiting.emplace_back(Triangle{middle, t[1], t[2]}, source);
  }
  return mesh;
}

}  // namespace sinew
