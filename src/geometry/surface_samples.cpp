#include "geometry/surface_samples.h"

#include <algorithm>

namespace sinew {
namespace {

/// Rows run along the longest edge, so a sliver costs no more than its length.
void sample_triangle(const Mesh& mesh, int t, double step, std::vector<SurfaceSample>& samples) {
  auto corners = mesh.corners(mesh.triangles[t]);
  const auto edge = [&](int k) { return squared_length(corners[(k + 1) % 3] - corners[k]); };
  std::rotate(corners.begin(), corners.begin() + std::ranges::max(std::array{0, 1, 2}, {}, edge),
              corners.end());
  const auto& [a, b, tip] = corners;
  const Vec3d area_vector = mesh.area_vector(mesh.triangles[t]);
  const double area = length(area_vector);
  const double base = length(b - a);
  if (!(area > 0)) return;
  if (base < step) return samples.push_back({(a + b + tip) / 3, area_vector / area, area, t});

  const auto count = [&](double span) { return max(1, static_cast<int>(std::lround(span / step))); };
  const int rows = count(2 * area / base);
  for (int row = 0; row < rows; ++row) {
    const double width = 1 - (row + 0.5) / rows;
    const int columns = count(base * width);
    for (int column = 0; column < columns; ++column) {
      const Vec3d on_base = a + (b - a) * ((column + 0.5) / columns);
      samples.push_back(
          {tip + (on_base - tip) * width, area_vector / area, 2 * area * width / (rows * columns), t});
    }
  }
}

}  // namespace

std::vector<SurfaceSample> sample_surface(const Mesh& mesh, double step) {
  std::vector<SurfaceSample> samples;
  std::vector<SurfaceSample> vertices(mesh.vertices.size(), {{}, {}, 0, -1});
  for (int t = 0; t < std::ssize(mesh.triangles); ++t) {
    sample_triangle(mesh, t, step, samples);
    const Triangle& triangle = mesh.triangles[t];
    for (int k = 0; k < 3; ++k) {
      const Vec3d& point = mesh.vertices[triangle[k]];
      const Vec3d u = mesh.vertices[triangle[(k + 1) % 3]] - point;
      const Vec3d v = mesh.vertices[triangle[(k + 2) % 3]] - point;
      const double angle = std::atan2(length(cross(u, v)), dot(u, v));
      SurfaceSample& vertex = vertices[triangle[k]];
      vertex = {point, vertex.normal + normalized(cross(u, v)) * angle, 0, t};
    }
  }
  for (const SurfaceSample& vertex : vertices) {
    if (vertex.triangle >= 0)
      samples.push_back({vertex.point, normalized(vertex.normal), 0, vertex.triangle});
  }
  return samples;
}

}  // namespace sinew
