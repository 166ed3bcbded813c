// The pattern of a sleeveless dress for the walker: a front and a back, flat, with lines for their seams.
#pragma once

#include "sinew/geometry.h"

namespace sinew {

namespace dress {

constexpr double kSpacing = 0.02;
constexpr double kHem = 0.5, kUnderarm = 1.16, kShoulder = 1.385;  ///< Heights.
constexpr int kLowerRows = 34, kUpperRows = 11, kUpperColumns = 18;
constexpr int kStrapColumns = 4;

/// Half the width of a panel: flared below the waist, fitted above it, and cut in for the armholes.
inline double half_width(double y) {
  constexpr std::pair<double, double> kOutline[] = {{kHem, 0.5},   {0.92, 0.27},      {1.06, 0.165},
                                                    {1.1, 0.165},  {kUnderarm, 0.18}, {1.19, 0.15},
                                                    {1.24, 0.135}, {kShoulder, 0.135}};
  size_t k = 1;
  while (k + 1 < std::size(kOutline) && kOutline[k].first < y) ++k;
  return std::lerp(kOutline[k - 1].second, kOutline[k].second,
                   (y - kOutline[k - 1].first) / (kOutline[k].first - kOutline[k - 1].first));
}

/// Fills the strip between two rows of vertices, which may differ in number.
inline void join_rows(Mesh& mesh, const std::vector<int>& low, const std::vector<int>& high,
                      bool faces_back) {
  const auto share = [](size_t k, const std::vector<int>& row) {
    return (static_cast<double>(k) + 0.5) / static_cast<double>(row.size() - 1);
  };
  for (size_t a = 0, b = 0; a + 1 < low.size() || b + 1 < high.size();) {
    const double lead = share(a, low) - share(b, high);
    const bool goes_low = abs(lead) < 1e-9 ? share(a, low) < 0.5 : lead < 0;
    Triangle t{low[a], goes_low ? low[a + 1] : high[b + 1], high[b]};
    ++(goes_low ? a : b);
    if (faces_back) std::swap(t[1], t[2]);
    mesh.triangles.push_back(t);
  }
}

/// Returns the vertices that are sewn, in an order that both panels share.
inline std::vector<int> add_panel(Mesh& mesh, double z, double neck_depth) {
  std::vector<int> sewn, below;
  for (int row = 0; row <= kLowerRows + kUpperRows; ++row) {
    const double upper = max(row - kLowerRows, 0) / static_cast<double>(kUpperRows);
    const double y = upper > 0 ? std::lerp(kUnderarm, kShoulder, upper)
                               : std::lerp(kHem, kUnderarm, 1.0 * row / kLowerRows);
    const int columns = max(kUpperColumns, static_cast<int>(std::lround(2 * half_width(y) / kSpacing)));
    std::vector<int> own;
    for (int column = 0; column <= columns; ++column) {
      const double u = 2.0 * column / columns - 1;
      const double across_neck = u * kUpperColumns / (kUpperColumns - 2 * kStrapColumns);
      const double scoop = neck_depth * upper * max(1 - square(across_neck), 0.0);
      // The skirt's rows curve up, so that its hem hangs level.
      const double curve = 0.22 * square(u) * max(1.06 - y, 0.0);
      own.push_back(static_cast<int>(mesh.vertices.size()));
      mesh.vertices.push_back({u * half_width(y), y - scoop + curve, z});
      const int from_side = min(column, columns - column);
      if (upper == 0 ? from_side == 0 : upper == 1 && from_side <= kStrapColumns) sewn.push_back(own.back());
    }
    if (row > 0) join_rows(mesh, below, own, z < 0);
    below = own;
  }
  return sewn;
}

}  // namespace dress

inline Mesh dress_panels() {
  Mesh mesh;
  const std::vector<int> front = dress::add_panel(mesh, 0.14, 0.12);
  const std::vector<int> back = dress::add_panel(mesh, -0.14, 0.07);
  for (size_t k = 0; k < front.size(); ++k) mesh.lines.push_back({front[k], back[k]});
  return mesh;
}

}  // namespace sinew
