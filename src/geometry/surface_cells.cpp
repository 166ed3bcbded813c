#include "geometry/surface_cells.h"

#include <algorithm>
#include <numeric>

namespace sinew {
namespace {

/// The part of a convex polygon where `side * (coordinate − level) ≥ 0`.
std::vector<Vec3d> clip(const std::vector<Vec3d>& polygon, int axis, double level, double side) {
  std::vector<Vec3d> kept;
  for (size_t k = 0; k < polygon.size(); ++k) {
    const Vec3d& a = polygon[k];
    const Vec3d& b = polygon[(k + 1) % polygon.size()];
    const double height_a = side * (a[axis] - level);
    const double height_b = side * (b[axis] - level);
    if (height_a >= 0) kept.push_back(a);
    if (height_a * height_b < 0) kept.push_back(a + (b - a) * (height_a / (height_a - height_b)));
  }
  return kept;
}

}  // namespace

SurfaceCells::SurfaceCells(const Mesh& mesh, const Lattice& lattice)
    : lattice_(lattice), is_surface_(lattice.cells()) {
  for (const Triangle& triangle : mesh.triangles) {
    std::vector<Vec3d> polygon;
    for (const Vec3d& corner : mesh.corners(triangle))
      polygon.push_back((corner - lattice.origin) / lattice.spacing);
    slice(polygon, 0, {}, triangle);
  }
  for (auto& [number, cell] : cells_) {
    std::ranges::sort(cell.vertices);
    cell.vertices.erase(std::unique(cell.vertices.begin(), cell.vertices.end()), cell.vertices.end());
    is_surface_[number] = true;
  }
}

void SurfaceCells::slice(const std::vector<Vec3d>& polygon, int axis, Vec3i at, const Triangle& triangle) {
  if (polygon.empty()) return;
  if (axis == 3) {
    Cell& cell = cells_[lattice_.number(at)];
    const Vec3d middle =
        std::accumulate(polygon.begin(), polygon.end(), Vec3d{}) / static_cast<double>(polygon.size());
    cell.samples.push_back(lattice_.origin + middle * lattice_.spacing);
    cell.vertices.insert(cell.vertices.end(), triangle.begin(), triangle.end());
    return;
  }
  Bounds<double> bounds;
  for (const Vec3d& point : polygon) bounds.add(point);
  const int first = static_cast<int>(bounds.low[axis]);
  const int last = static_cast<int>(bounds.high[axis]);
  for (at[axis] = first; at[axis] <= last; ++at[axis]) {
    slice(first == last ? polygon : clip(clip(polygon, axis, at[axis], 1), axis, at[axis] + 1, -1), axis + 1,
          at, triangle);
  }
}

bool SurfaceCells::links(int a, int b) const {
  if (!contains(a) || !contains(b)) return false;
  const std::vector<int>& others = cells_.at(b).vertices;
  return std::ranges::any_of(cells_.at(a).vertices,
                             [&](int vertex) { return std::ranges::binary_search(others, vertex); });
}

}  // namespace sinew
