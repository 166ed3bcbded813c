#pragma once

#include "exec/field.h"
#include "math/mat.h"

namespace sinew {

class Model;
class Storage;

template <class T>
struct Bond {
  Picks<T> j;       ///< The particle at the other end.
  T weight;         ///< w = ω Vᵢ Vⱼ, the same from both ends. Zero in lanes that have no such bond.
  T shared_weight;  ///< w times the sum of the shares of both ends.
  Vec3<T> xi;       ///< Xⱼ − Xᵢ, in the body's frame.
};

/// The families of a solid's particles. A tile has a row for each lattice step that any of its particles
/// takes.
struct Bonds {
  const int* first_row = nullptr;  ///< For each tile, and one past the last.
  const Vec3f* xi = nullptr;       ///< For each row.
  const int* others = nullptr;     ///< A tile's worth for each row, like the weights.
  Field<float> weights;
  Field<float> shared_weights;

  Field<Sym3f> inverse_shape;  ///< K⁻¹ for K = Σ w ξ ξᵀ; the pseudo-inverse if the family is flat.
  Field<float> rank;           ///< Of K.
  Field<float> share;          ///< 3 V / tr K, which turns a modulus into a bond's stiffness per weight.

  static Bonds build(const Model& model, Storage& storage);

  template <class T, class Visit>
  SINEW_FN void for_each_bond(Lanes<T> i, Visit visit) const {
    for (int row = first_row[i.tile()], end = first_row[i.tile() + 1]; row < end; ++row) {
      const Lanes<T> at{row * kTile + i.within_tile()};
      visit(Bond<T>{{others + at.first}, weights[at], shared_weights[at], as<T>(xi[row])});
    }
  }
};

}  // namespace sinew
