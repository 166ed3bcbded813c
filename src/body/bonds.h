#pragma once

#include "exec/field.h"
#include "math/mat.h"

namespace sinew {

class Model;
class Storage;

template <class T>
struct Bond {
  Picks<T> j;  ///< The particle at the other end.
  T weight;    ///< w = ω Vᵢ Vⱼ, the same from both ends. Zero in lanes that have no such bond.
  Vec3<T> xi;  ///< Xⱼ − Xᵢ, in the body's frame.
};

/// The families of a solid's particles. A tile has a row for each lattice step that any of its particles
/// takes.
struct Bonds {
  struct Row {
    Vec3f xi;
    TileWindow window;
  };

  const int* first_row = nullptr;  ///< For each tile, and one past the last.
  const Row* rows = nullptr;
  const int* others = nullptr;  ///< A tile's worth for each row, like the weights.
  Field<float> weights;

  Field<Sym3f> inverse_shape;  ///< K⁻¹ for K = Σ w ξ ξᵀ; the pseudo-inverse if the family is flat.
  Field<float> rank;           ///< Of K.
  Field<float> share;          ///< 3 V / tr K, which turns a modulus into a bond's stiffness per weight.

  static Bonds build(const Model& model, Storage& storage);

  template <class T, class Visit>
  SINEW_FN void for_each_bond(Lanes<T> i, Visit visit) const {
    for (int row = first_row[i.tile()], end = first_row[i.tile() + 1]; row < end; ++row) {
      const Lanes<T> at{row * kTile + i.within_tile()};
      visit(Bond<T>{{others + at.first, rows[row].window}, weights[at], as<T>(rows[row].xi)});
    }
  }
};

}  // namespace sinew
