#pragma once

#include <array>

#include "sinew/geometry.h"

namespace sinew {

/// The steps to a cell's 6 face neighbours, then to its 12 edge neighbours. Step `k ^ 1` undoes step `k`.
inline constexpr int kFaceSteps = 6;
inline constexpr std::array<Vec3i, 18> kLatticeSteps{{
    {1, 0, 0},
    {-1, 0, 0},
    {0, 1, 0},
    {0, -1, 0},
    {0, 0, 1},
    {0, 0, -1},
    {1, 1, 0},
    {-1, -1, 0},
    {1, -1, 0},
    {-1, 1, 0},
    {1, 0, 1},
    {-1, 0, -1},
    {1, 0, -1},
    {-1, 0, 1},
    {0, 1, 1},
    {0, -1, -1},
    {0, 1, -1},
    {0, -1, 1},
}};

/// Numbered cubic cells, centred on a box. Around the cells that fill the box lies a layer that the
/// shape may reach into, and around that an empty one, so that no step needs a range check.
struct Lattice {
  static constexpr int kMargin = 2;
  double spacing;
  Vec3i size{};
  Vec3d origin{};

  Lattice(const Bounds<double>& bounds, double spacing) : spacing(spacing) {
    for (int k = 0; k < 3; ++k)
      size[k] = max(1, static_cast<int>(std::lround(bounds.size()[k] / spacing))) + 2 * kMargin;
    origin = bounds.centre() - as<double>(size) * (spacing / 2);
  }

  int cells() const { return size.x * size.y * size.z; }

  /// A cell's number. For a step between cells, this gives the change of number.
  int number(const Vec3i& at) const { return at.x + size.x * (at.y + size.y * at.z); }
  Vec3i place(int cell) const { return {cell % size.x, cell / size.x % size.y, cell / size.x / size.y}; }
  Vec3d centre(int cell) const { return origin + (as<double>(place(cell)) + Vec3d::all(0.5)) * spacing; }
  bool is_margin(int cell) const {
    return smallest(place(cell)) < kMargin || smallest(size - place(cell)) <= kMargin;
  }

  /// The cell itself and the 26 around it.
  std::array<int, 27> block_around(int cell) const {
    std::array<int, 27> block{};
    for (int k = 0; k < 27; ++k) block[k] = cell + number({k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1});
    return block;
  }
};

}  // namespace sinew
