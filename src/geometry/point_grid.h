#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "sinew/vectors.h"

namespace sinew {

inline Vec3i cell_at(const Vec3d& at) {
  // Without SSE4, std::floor is a call.
  const Vec3i cut = as<int>(at);
  return cut - Vec3i{at.x < cut.x ? 1 : 0, at.y < cut.y ? 1 : 0, at.z < cut.z ? 1 : 0};
}

/// A key that differs for any two cells less than two million apart.
inline int64_t cell_key(const Vec3i& cell) {
  constexpr int64_t kSpan = 1 << 21;
  return cell.x + (cell.y + cell.z * kSpan) * kSpan;
}

/// Visits each cell from `low` to `high`, with both ends included.
template <class Visit>
void for_each_cell(const Vec3i& low, const Vec3i& high, Visit visit) {
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(Vec3i{x, y, z});
    }
  }
}

/// Finds numbered points near a place, on the host.
class PointGrid {
 public:
  PointGrid(const Vec3d& origin, double cell_size) : origin_(origin), cell_size_(cell_size) {}

  void add(int number, const Vec3d& point) { cells_[cell_key(cell_of(point))].push_back(number); }

  /// Visits every point within `reach`, and some beyond.
  template <class Visit>
  void near(const Vec3d& point, double reach, Visit visit) const {
    for_each_cell(cell_of(point - Vec3d::all(reach)), cell_of(point + Vec3d::all(reach)),
                  [&](const Vec3i& at) {
                    const auto cell = cells_.find(cell_key(at));
                    if (cell == cells_.end()) return;
                    for (const int number : cell->second) visit(number);
                  });
  }

 private:
  Vec3i cell_of(const Vec3d& point) const { return cell_at((point - origin_) / cell_size_); }

  Vec3d origin_;
  double cell_size_;
  std::unordered_map<int64_t, std::vector<int>> cells_;
};

}  // namespace sinew
