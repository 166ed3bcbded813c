#include "geometry/openness.h"

#include "geometry/crossing.h"
#include "geometry/repair.h"

namespace sinew {

/// By Crofton's formula, evenly spread lines cross each surface in proportion to its area. A line that
/// crosses the mesh an odd number of times has gone through an opening.
double openness_of(const Mesh& original) {
  constexpr int kDirections = 16;
  constexpr int kLines = 48;  // Along each side of a square.
  const RepairedMesh repaired = repair(original);
  if (repaired.is_closed()) return 0;
  const Mesh& mesh = repaired.mesh;
  const Bounds<double> bounds = mesh.bounds();
  const double gap = length(bounds.size()) / kLines;

  double crossings = 0, odd = 0;
  for (int k = 0; k < kDirections; ++k) {
    const double height = (k + 0.5) / kDirections;
    const double turn = k * std::numbers::pi * (3 - std::sqrt(5.0)) + 0.3;
    const Vec3d along{std::sqrt(1 - square(height)) * std::cos(turn), height,
                      std::sqrt(1 - square(height)) * std::sin(turn)};
    const Mat3d to_grid =
        transposed(Mat3d{perpendicular(along), cross(along, perpendicular(along)), along}) * (1 / gap);
    std::array<std::array<int, kLines + 2>, kLines + 2> counts{};
    for (const Triangle& triangle : mesh.triangles) {
      std::array<Vec3d, 3> corners = mesh.corners(triangle);
      Bounds<double> box;
      for (Vec3d& corner : corners) {
        corner = to_grid * (corner - bounds.centre()) + Vec3d{kLines / 2.0 + 0.37, kLines / 2.0 + 0.61, 0};
        box.add(corner);
      }
      for (int i = static_cast<int>(std::ceil(box.low.x)); i <= box.high.x; ++i) {
        for (int j = static_cast<int>(std::ceil(box.low.y)); j <= box.high.y; ++j)
          counts.at(i).at(j) += line_crossing(as<double>(Vec3i{i, j, 0}), {0, 0, 1}, corners) ? 1 : 0;
      }
    }
    for (const auto& row : counts) {
      for (const int count : row) {
        crossings += count;
        odd += count % 2;
      }
    }
  }
  return crossings > 0 ? odd / crossings : 1;
}

}  // namespace sinew
