#include "geometry/cell_slicer.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "geometry/polygon.h"

namespace sinew {
namespace {

std::optional<double> around_square(double u, double v) {
  if (v == 0) return u;
  if (u == 1) return 1 + v;
  if (v == 1) return 3 - u;
  if (u == 0) return 4 - v;
  return std::nullopt;
}

}  // namespace

/// A point on the rim of a square.
struct CellSlicer::RimPoint {
  double around;  ///< From 0 to 4, anticlockwise from the lowest corner.
  int vertex;
  int starts = -1;  ///< The chain that starts at this point, if any.
  int ends = -1;

  /// How the winding number changes at this point.
  int change() const { return (ends >= 0 ? 1 : 0) - (starts >= 0 ? 1 : 0); }
};

/// Links chains into loops, by following the rim from the end of one to the start of another. Ends and starts
/// pair off like brackets, so overlapping parts of a mesh each get their own loop. Returns how many loops
/// enclose the lowest corner.
int CellSlicer::close_chains(const std::vector<Polygon>& chains, const std::vector<RimPoint>& rim,
                             std::vector<Polygon>& loops) {
  std::vector<size_t> end_of(chains.size(), rim.size());
  int depth = 0;
  int lowest = 0;
  for (size_t post = 0; post < rim.size(); ++post) {
    if (rim[post].ends >= 0) end_of[rim[post].ends] = post;
    lowest = min(lowest, depth += rim[post].change());
  }
  for (int first = 0; first < std::ssize(chains); ++first) {
    Polygon loop;
    for (int chain = first; end_of[chain] < rim.size();) {
      loop.insert(loop.end(), chains[chain].begin(), chains[chain].end());
      size_t post = std::exchange(end_of[chain], rim.size());
      for (int open = 1; (open += rim[post = (post + 1) % rim.size()].change()) > 0;)
        loop.push_back(rim[post].vertex);
      chain = rim[post].starts;
    }
    loops.push_back(std::move(loop));
  }
  return -lowest;
}

/// The winding number at the lowest corner. The chains say how it changes around the rim, so its value at one
/// point of the rim gives all the others.
int CellSlicer::winding_of(const std::vector<RimPoint>& rim) {
  std::optional<int> first;
  int change = 0;
  for (const RimPoint& post : rim) {
    change += post.change();
    if (const auto known = notes_[post.vertex].winding) first = *known - change;
  }
  if (!first) first = winding_(mesh_.vertices[rim[0].vertex]);
  for (const RimPoint& post : rim) {
    change += post.change();
    if (is_closed_ && post.change() == 0) notes_[post.vertex].winding = *first + change;
  }
  return *first;
}

int CellSlicer::add_vertex(const Vec3d& point) {
  mesh_.vertices.push_back(point);
  notes_.emplace_back();
  return static_cast<int>(mesh_.vertices.size()) - 1;
}

int CellSlicer::corner_at(const Vec3i& place) {
  int& corner = cells_[place].corner;
  if (corner < 0) corner = add_vertex(as<double>(place));
  return corner;
}

/// The vertex that splits an edge, or −1.
int CellSlicer::middle_of(int a, int b) const {
  int k = notes_[max(a, b)].first_split;
  while (k >= 0 && splits_[k].earlier_vertex != min(a, b)) k = splits_[k].next;
  return k < 0 ? -1 : splits_[k].middle;
}

/// Planes are always taken in the same order, so the two triangles of an edge split it first at the same
/// plane.
int CellSlicer::split(int a, int b, int axis, int level) {
  if (const int known = middle_of(a, b); known >= 0) return known;
  // The rounding is then the same from either side.
  if (mesh_.vertices[b][axis] < mesh_.vertices[a][axis]) std::swap(a, b);
  const Vec3d from = mesh_.vertices[a];
  const Vec3d along = mesh_.vertices[b] - from;
  Vec3d point = from + along * ((level - from[axis]) / along[axis]);
  point[axis] = level;
  const int middle = add_vertex(point);
  splits_.push_back({min(a, b), middle, notes_[max(a, b)].first_split});
  notes_[max(a, b)].first_split = static_cast<int>(splits_.size()) - 1;
  return middle;
}

void CellSlicer::add_fragment(std::span<const int> polygon, const Vec3i& cell, int source) {
  fragments_.push_back(
      {cell, source, static_cast<int>(fragment_corners_.size()), static_cast<int>(polygon.size()), -1});
  fragment_corners_.insert(fragment_corners_.end(), polygon.begin(), polygon.end());
  int* link = &cells_[cell].first_fragment;
  while (*link >= 0 && fragments_[*link].source <= source) link = &fragments_[*link].next_in_cell;
  fragments_.back().next_in_cell = std::exchange(*link, static_cast<int>(fragments_.size()) - 1);
}

void CellSlicer::slice(std::span<const int> polygon, int axis, Vec3i cell, int source) {
  if (axis == 3) return add_fragment(polygon, cell, source);
  auto& [below, above, rest] = workspace_[axis];
  const auto height = [&](int vertex) { return mesh_.vertices[vertex][axis]; };
  const double top = height(*std::ranges::max_element(polygon, {}, height));
  cell[axis] = static_cast<int>(std::floor(height(*std::ranges::min_element(polygon, {}, height))));
  for (; cell[axis] + 1 < top; ++cell[axis]) {
    const int level = cell[axis] + 1;
    below.clear();
    above.clear();
    for (size_t k = 0; k < polygon.size(); ++k) {
      const int a = polygon[k];
      const int b = polygon[k + 1 < polygon.size() ? k + 1 : 0];
      if (height(a) <= level) below.push_back(a);
      if (height(a) >= level) above.push_back(a);
      if ((height(a) - level) * (height(b) - level) >= 0) continue;
      below.push_back(split(a, b, axis, level));
      above.push_back(below.back());
    }
    slice(below, axis + 1, cell, source);
    std::swap(rest, above);
    polygon = rest;
  }
  slice(polygon, axis + 1, cell, source);
}

void CellSlicer::follow_edge(int a, int b, Polygon& polygon) const {
  const int middle = middle_of(a, b);
  if (middle < 0) return polygon.push_back(a);
  follow_edge(a, middle, polygon);
  follow_edge(middle, b, polygon);
}

CellSlicer::Polygon CellSlicer::outline(const Triangle& triangle) const {
  Polygon polygon;
  polygon.reserve(8);
  for (int k = 0; k < 3; ++k) follow_edge(triangle[k], triangle[(k + 1) % 3], polygon);
  return polygon;
}

/// Returns the polylines where the surface meets a cell's upper face, with the inside on their left. A closed
/// chain repeats its first vertex.
std::vector<CellSlicer::Polygon> CellSlicer::chains_on(const Vec3i& cell, int axis) {
  const auto is_on_face = [&](int vertex) { return mesh_.vertices[vertex][axis] == cell[axis] + 1; };
  std::vector<Polygon> chains;
  for (int fragment = cells_[cell].first_fragment; fragment >= 0;
       fragment = fragments_[fragment].next_in_cell) {
    const std::span<const int> corners = corners_of(fragments_[fragment]);
    for (size_t k = 0; k < corners.size(); ++k) {
      const int next = corners[(k + 1) % corners.size()];
      if (is_on_face(corners[k]) && is_on_face(next)) chains.push_back({next, corners[k]});
    }
  }
  for (Polygon& chain : chains) {
    while (!chain.empty() && chain.front() != chain.back()) {
      const auto next = std::ranges::find_if(
          chains, [&](const Polygon& other) { return !other.empty() && other.front() == chain.back(); });
      if (next == chains.end()) break;
      chain.insert(chain.end(), next->begin() + 1, next->end());
      next->clear();
    }
  }
  std::erase(chains, Polygon());
  return chains;
}

std::vector<Triangle> CellSlicer::section(const Vec3i& cell, int axis) {
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  const Vec3i origin = cell + unit_step(axis);
  std::vector<RimPoint> rim{{0, corner_at(origin)},
                            {1, corner_at(origin + unit_step(u))},
                            {2, corner_at(origin + unit_step(u) + unit_step(v))},
                            {3, corner_at(origin + unit_step(v))}};
  const auto around = [&](int vertex) {
    return around_square(mesh_.vertices[vertex][u] - origin[u], mesh_.vertices[vertex][v] - origin[v]);
  };

  std::vector<Polygon> loops, open;
  for (Polygon& chain : chains_on(cell, axis)) {
    const auto from = around(chain.front());
    const auto to = around(chain.back());
    if (chain.front() == chain.back()) {
      loops.emplace_back(chain.begin() + 1, chain.end());
    } else if (from && to) {  // A chain that stops short of the rim ends at a hole in the mesh.
      rim.push_back({.around = *from, .vertex = chain.front(), .starts = static_cast<int>(open.size())});
      rim.push_back({.around = *to, .vertex = chain.back(), .ends = static_cast<int>(open.size())});
      open.push_back(std::move(chain));
    }
  }
  std::ranges::stable_sort(rim, {}, &RimPoint::around);
  const int winding = winding_of(rim);
  for (int covered = close_chains(open, rim, loops); covered < winding; ++covered) {
    Polygon& whole = loops.emplace_back();
    for (const RimPoint& post : rim) whole.push_back(post.vertex);
  }
  for (Polygon& loop : loops) add_polygon(mesh_, std::move(loop));
  return std::exchange(mesh_.triangles, {});
}

}  // namespace sinew
