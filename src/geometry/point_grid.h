#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "math/vec.h"

namespace sinew {

/// Finds numbered points near a place, on the host.
class PointGrid {
 public:
  PointGrid(const Vec3d& origin, double cell_size) : origin_(origin), cell_size_(cell_size) {}

  void add(int number, const Vec3d& point) { cells_[key(cell_of(point))].push_back(number); }

  /// Visits every point within `reach`, and some beyond.
  template <class Visit>
  void near(const Vec3d& point, double reach, Visit visit) const {
    const Vec3i low = cell_of(point - Vec3d::all(reach));
    const Vec3i high = cell_of(point + Vec3d::all(reach));
    for (int z = low.z; z <= high.z; ++z) {
      for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
          const auto cell = cells_.find(key({x, y, z}));
          if (cell == cells_.end()) continue;
          for (const int number : cell->second) visit(number);
        }
      }
    }
  }

 private:
  Vec3i cell_of(const Vec3d& point) const {
    const Vec3d at = (point - origin_) / cell_size_;
    return as<int>(Vec3d{std::floor(at.x), std::floor(at.y), std::floor(at.z)});
  }
  static int64_t key(const Vec3i& cell) { return cell.x + (cell.y + cell.z * kSpan) * kSpan; }

  static constexpr int64_t kSpan = 1 << 21;
  Vec3d origin_;
  double cell_size_;
  std::unordered_map<int64_t, std::vector<int>> cells_;
};

}  // namespace sinew
