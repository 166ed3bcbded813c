#pragma once

#include "exec/field.h"
#include "math/mat.h"

namespace sinew {

class Model;
class Storage;

template <class T>
struct Bond {
  Lanes<T> at;  ///< In the arrays that have rows.
  Picks<T> j;   ///< The particle at the other end.
  T weight;     ///< w = ω Vᵢ Vⱼ, the same from both ends. Zero in lanes that have no such bond.

  Vec3<T> xi;  ///< Xⱼ − Xᵢ, in the body's frame.
};

/// The families of solids' particles. On a lattice a tile has a row for each step that any of its particles
/// takes, which saves loading ξ for each of them.
struct Bonds {
  const int* first_row = nullptr;            ///< For each tile, and one past the last.
  const Vec3f* lattice_xi = nullptr;         ///< For each row.
  const int* first_scattered_row = nullptr;  ///< For each tile, or −1 if it is on a lattice.
  Field<Vec3f> scattered_xi;
  const int* others = nullptr;  ///< A tile's worth for each row, like the weights.
  Field<float> weights;
  Field<float> springs;  ///< w (cᵢ + cⱼ): the stiffness against non-affine motion.

  Field<Sym3f> inverse_shape;  ///< K⁻¹ for K = Σ w ξ ξᵀ; the pseudo-inverse if the family is flat.
  Field<float> rank;           ///< Of K.
  Field<float> share;          ///< 3 V / tr K, which turns a modulus into a bond's stiffness per weight.
  Field<float> skew;           ///< How many times stiffer than that a lopsided family may be.
  Field<float> reach;          ///< Σ w · tr K⁻¹ / 3: about one over a bond's length squared.

  static Bonds build(const Model& model, Storage& storage);

  template <class T, class Visit>
  SINEW_FN void for_each_bond(Lanes<T> i, Visit visit) const {
    const int first = first_row[i.tile()];
    const int scattered = first_scattered_row[i.tile()];
    for (int row = first, end = first_row[i.tile() + 1]; row < end; ++row) {
      const Lanes<T> at{row * kTile + i.within_tile()};
      visit(Bond<T>{at,
                    {others + at.first},
                    weights[at],
                    scattered < 0 ? as<T>(lattice_xi[row])
                                  : scattered_xi[Lanes<T>{at.first + (scattered - first) * kTile}]});
    }
  }
};

}  // namespace sinew
