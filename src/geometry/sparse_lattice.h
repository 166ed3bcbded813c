#pragma once

#include <array>
#include <unordered_map>

#include "geometry/point_grid.h"

namespace sinew {

/// An item for every cell of an endless lattice, made when it is first asked for, and never moved. Items are
/// kept in small bricks, so that looking at a neighbour seldom needs the hash table.
template <class Item>
class SparseLattice {
 public:
  SparseLattice() = default;
  SparseLattice(const SparseLattice&) = delete;

  Item& operator[](const Vec3i& cell) {
    const Vec3i brick{cell.x >> 2, cell.y >> 2, cell.z >> 2};
    const int64_t key = cell_key(brick);
    Recent& recent = recent_[(brick.x & 7) | (brick.y & 7) << 3 | (brick.z & 7) << 6];
    if (recent.key != key) [[unlikely]]
      recent = {key, find_brick(key)};
    return (*recent.brick)[within_brick(cell)];
  }

 private:
  using Brick = std::array<Item, 64>;

  struct Recent {
    int64_t key = INT64_MIN;
    Brick* brick = nullptr;
  };

  [[gnu::noinline]] Brick* find_brick(int64_t key) { return &bricks_[key]; }
  static int within_brick(const Vec3i& cell) { return (cell.x & 3) | (cell.y & 3) << 2 | (cell.z & 3) << 4; }

  std::unordered_map<int64_t, Brick> bricks_;
  std::vector<Recent> recent_ = std::vector<Recent>(8 * 8 * 8);
};

}  // namespace sinew
