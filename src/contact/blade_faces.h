#pragma once

#include "exec/field.h"
#include "sinew/geometry.h"

namespace sinew {

/// The plane of the face that is nearest to a place. The normal is zero if no face is there.
template <class T>
struct BladeFace {
  static constexpr int kComponents = 4;
  Vec3<T> normal;
  T offset;

  SINEW_FN T& component(int k) { return k < 3 ? normal[k] : offset; }
};

/// The faces of a mesh blade, on a lattice in its own frame, so that a kernel finds one with a single load.
/// The cells at the lattice's rim hold no face.
struct BladeFaces {
  Records<BladeFace<float>> cells;
  Vec3f origin{};
  Vec3i size{};
  float inverse_spacing = 0;  ///< Zero if the blade is not a mesh.

  template <class T>
  SINEW_FN BladeFace<T> near(const Vec3<T>& point) const {
    const Vec3<T> at = (point - as<T>(origin)) * T(inverse_spacing);
    alignas(T) float places[3][kWidth<T>];
    for (int k = 0; k < 3; ++k)
      store(places[k], select(at[k] > T(0), min(at[k], T(static_cast<float>(size[k] - 1))), T(0)));
    int numbers[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      const Vec3i cell = as<int>(Vec3f{places[0][lane], places[1][lane], places[2][lane]});
      numbers[lane] = cell.x + size.x * (cell.y + size.y * cell.z);
    }
    return cells[Picks<T>{numbers}];
  }
};

class Storage;

/// Builds the lattice for particles of this spacing. Cells beyond the blade's edges hold no face, so the
/// edges cut without pushing.
BladeFaces find_blade_faces(Mesh mesh, double spacing, Storage& storage);

}  // namespace sinew
