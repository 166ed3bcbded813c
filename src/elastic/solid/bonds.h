#pragma once

#include "exec/field.h"
#include "material/material.h"
#include "math/svd.h"
#include "sinew/matrices.h"

namespace sinew {

class World;
class Storage;

template <class T, class Index>
struct Bond {
  static constexpr bool kIsRun = std::is_same_v<Index, Shifted<T>>;
  Lanes<T> at;     ///< The bond's place in the arrays that have rows.
  Index j;         ///< The particle at the other end.
  T weight;        ///< w = ω Vᵢ Vⱼ, the same from both ends. Zero in lanes that have no such bond.
  Vec3<T> xi;      ///< Xⱼ − Xᵢ, in the body's frame.
  Vec3<T> xi_low;  ///< The rounding error of `xi`.
};

struct BondEnd {
  int i, j;
};

/// A row of one tile's bonds that all have the same ξ and the same index offset j − i, which is `shift`.
struct Run {
  Vec3f xi;
  int shift;
  Vec3f xi_low;
};

/// The rows in which any of a few neighbouring particles has a bond.
struct RowSpan {
  static constexpr int kLanes = 4;
  int first, end;
};

/// The families of solids' particles, in rows that have one entry for each particle of a tile.
///
/// In a bulky body on a lattice each row is a Run. There are more such rows than a particle has bonds, but
/// each is a few plain loads. Any other body's rows are scattered: they list a particle and a ξ for each
/// lane, and must be gathered.
struct Bonds {
  static constexpr float kLatticeSkew = 2;  ///< The stiffness bound already allows for this much `skew`.
  static constexpr int kRowsAhead = 24;     ///< How far ahead rows are prefetched.

  const int* first_row = nullptr;  ///< For each tile, and one past the last.
  /// One for each RowSpan::kLanes particles. Within a tile, `first` and `end` never decrease.
  const RowSpan* spans = nullptr;
  const Run* runs = nullptr;                 ///< For each row.
  const int* first_scattered_row = nullptr;  ///< For each tile, or −1 if it has runs.
  const int* scattered_others = nullptr;
  Field<Vec3f> scattered_xi, scattered_xi_low;
  Field<float> weights;
  Field<float> scattered_springs;  ///< See SolidFields::spring_of(). It has room for rows of both kinds.

  Field<Sym3f> inverse_shape;  ///< K⁻¹ for K = Σ w ξ ξᵀ; the pseudo-inverse if the family is flat.
  Field<float> rank;           ///< How many directions K spans.
  /// The fraction of a particle's volume that bears stress: 1, unless lost bonds have weakened it.
  Field<float> integrity;
  Field<float> share;  ///< 3 V / tr K, which turns a modulus into a bond's stiffness per weight.
  Field<float> skew;   ///< A factor on the stiffness bound, which is above 1 where K is far from isotropic.
  Field<float> reach;  ///< Σ w · tr K⁻¹ / 3: about one over a bond's length squared.

  int entries = 0;   ///< The size of the arrays that have rows.
  int runs_end = 0;  ///< One past the last particle with runs, and likewise with scattered rows.
  int scattered_end = 0;

  static Bonds build(const World& world, Storage& storage);

  template <class T>
  static SINEW_FN Lanes<T> ahead_of(Lanes<T> at) {
    return {at.first + kRowsAhead * kTile};
  }

  template <class T>
  SINEW_FN bool has_runs(Lanes<T> i) const {
    return first_scattered_row[i.tile()] < 0;
  }

  /// Where the bond from i to j is in the arrays that have rows, or −1.
  SINEW_FN int entry_of(int i, int j) const {
    int found = -1;
    for_each_bond(Lanes<float>{i}, [&](const auto& bond) {
      if (bond.j[0] == j && bond.weight > 0) found = bond.at.first;
    });
    return found;
  }

  template <class T>
  SINEW_FN Span<T> span_of(Lanes<T> i) const {
    const T own = rank[i];
    if (!any(own < 2.5F)) return {};
    // For a thread, K⁻¹ is a multiple of the projector onto it. For a sheet, the cofactor matrix of K⁻¹ is a
    // multiple of the projector onto its normal.
    const Sym3<T> inverse = inverse_shape[i];
    const Mat3<T> thread = inverse.full() * (1.0F / (trace(inverse) + kTiny));
    const Mat3<T> normal = cofactors(thread);
    const Mat3<T> sheet = Mat3<T>::identity() - normal * (1.0F / (abs(trace(normal)) + kTiny));
    return {own, symmetric_part(select(own > 2.5F, Mat3<T>::identity(), select(own > 1.5F, sheet, thread)))};
  }

  /// Sets `inverse_shape`, `share`, `skew` and `reach` from K, in the chosen lanes. The rank and the
  /// integrity must be set.
  template <class T>
  SINEW_FN void set_shape(Lanes<T> i, Mask<T> lanes, const Sym3<T>& shape, T weight, T volume) const {
    const T size = trace(shape) + 1e-30F;
    const Svd<T> axes = signed_svd((shape * (T(1) / size)).full());
    const Vec3<T> values = max(axes.sigma, Vec3<T>::all(1e-6F));
    const Vec3<T> inverses = spanned(Vec3<T>{1.0F / values.x, 1.0F / values.y, 1.0F / values.z}, rank[i], 0);
    const Mat3<T> inverse = axes.along_v(inverses / size);
    const Sym3<T> before = inverse_shape[i];
    inverse_shape.set(i, {select(lanes, Vec3<T>{inverse.x.x, inverse.y.y, inverse.z.z}, before.diagonal),
                          select(lanes, Vec3<T>{inverse.y.z, inverse.z.x, inverse.x.y}, before.off)});
    share.set(i, select(lanes, select(rank[i] > 0.5F, 3.0F * volume * integrity[i] / size, T(0)), share[i]));
    skew.set(i, select(lanes, max(largest(inverses) / (3 * kLatticeSkew), T(1)), skew[i]));
    reach.set(i, select(lanes, weight * trace(inverse) / 3, reach[i]));
  }

  template <class T, class Visit>
  SINEW_FN void for_each_bond(Lanes<T> i, Visit visit) const {
    const int first = spans[i.first / RowSpan::kLanes].first;
    const int end = spans[(i.first + kWidth<T> - 1) / RowSpan::kLanes].end;
    if (has_runs(i)) {
      // A GPU thread also visits the rows in which it has no bond, because without a branch it can load
      // several rows at once.
      SINEW_UNROLL_ON_GPU
      for (int row = first; row < end; ++row) {
        const Lanes<T> at{row * kTile + i.within_tile()};
        const T weight = weights[at];
        weights.prefetch(ahead_of(at));
        if constexpr (kWidth<T> != 1) __builtin_prefetch(runs + row + kRowsAhead);
        if (kWidth<T> != 1 || SINEW_IS_ON_GPU || any(weight > T(0)))
          visit(Bond<T, Shifted<T>>{
              at, {i.first + runs[row].shift}, weight, as<T>(runs[row].xi), as<T>(runs[row].xi_low)});
      }
      return;
    }
    for (int row = first, own = first_scattered_row[i.tile()] + first - first_row[i.tile()]; row < end;
         ++row, ++own) {
      const Lanes<T> at{row * kTile + i.within_tile()};
      const Lanes<T> listed{own * kTile + i.within_tile()};
      visit(Bond<T, Picks<T>>{at,
                              {scattered_others + listed.first},
                              weights[at],
                              scattered_xi[listed],
                              scattered_xi_low[listed]});
    }
  }
};

/// Asks a sweep for the moments Σ w (uⱼ − u) ξᵀ of some families under its move u, which it finds in any
/// case. Plastic bodies leave theirs out.
struct WantedMoments {
  Field<float> is_wanted;  ///< Null if none is.
  Records<Mat3f> moments;

  template <class T>
  SINEW_FN bool are_wanted_at(Lanes<T> i) const {
    return is_wanted.data() && any(is_wanted[i] > T(0));
  }
};

/// A value for each particle that its family reads, laid out to suit its body's kind of rows.
template <template <class> class Item>
struct Shared {
  Planes<Item<float>> for_runs;
  Records<Item<float>> for_scattered;

  void allocate(auto& storage, const Bonds& bonds) {
    for_runs = storage.template planes<Item<float>>(bonds.runs_end);
    storage.allocate(bonds.scattered_end, for_scattered);
  }

  template <class T>
  SINEW_FN Item<T> operator[](Shifted<T> j) const {
    return for_runs[j];
  }
  template <class T>
  SINEW_FN Item<T> operator[](Picks<T> j) const {
    return for_scattered[j];
  }
  template <class T>
  SINEW_FN Item<T> own(Lanes<T> i, const Bonds& bonds) const {
    return bonds.has_runs(i) ? for_runs[i] : for_scattered[i];
  }
  template <class T>
  SINEW_FN void set(Lanes<T> i, const Bonds& bonds, const Item<T>& value) const {
    bonds.has_runs(i) ? for_runs.set(i, value) : for_scattered.set(i, value);
  }
};

}  // namespace sinew
