#pragma once

#include <array>
#include <unordered_map>

#include "geometry/point_grid.h"

namespace sinew {

/// An item for every cell of an endless lattice, made when it is first asked for, and never moved. They are
/// kept in small bricks, so that looking at a neighbour seldom needs the hash table.
template <class Item>
class SparseLattice {
 public:
  SparseLattice() = default;
  SparseLattice(const SparseLattice&) = delete;

  Item& operator[](const Vec3i& cell) {
    const Vec3i brick{cell.x >> 2, cell.y >> 2, cell.z >> 2};
    const int64_t key = cell_key(brick);
    Recent& recent = recent_[within_brick(brick)];
    if (!recent.brick || recent.key != key) recent = {key, &bricks_[key]};
    return (*recent.brick)[within_brick(cell)];
  }

 private:
  using Brick = std::array<Item, 64>;

  struct Recent {
    int64_t key = 0;
    Brick* brick = nullptr;
  };

  static int within_brick(const Vec3i& cell) { return (cell.x & 3) | (cell.y & 3) << 2 | (cell.z & 3) << 4; }

  std::unordered_map<int64_t, Brick> bricks_;
  std::array<Recent, 64> recent_;
};

}  // namespace sinew
