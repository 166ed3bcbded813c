#pragma once

#include <vector>

#include "exec/launch.h"
#include "sinew/matrices.h"

namespace sinew {

/// The motion of a set of particles as a whole. Momentum and inertia are per unit mass.
struct WholeMotion {
  Vec3f centre, velocity;
  Vec3f momentum;  ///< The angular momentum.
  Sym3f inertia;
};

/// Solves move = `turn` × (arm + move / 2). By Cayley's formula that is an exact rotation, by about |turn|.
template <class T>
SINEW_FN Vec3<T> move_by_turning(const Vec3<T>& turn, const Vec3<T>& arm) {
  const Vec3<T> swing = cross(turn, arm);
  return (swing + cross(turn, swing) * 0.5F) / (1.0F + 0.25F * squared_length(turn));
}

/// Sums over a set of particles, each weighted by its mass.
template <class T>
struct MassMoments {
  static constexpr int kComponents = 19;
  Vec3<T> first;
  Sym3<T> second;
  Vec3<T> momentum, angular_momentum;
  T mass, pinned, touched;
  T extra;  ///< A spare sum, whose meaning each kernel chooses.

  static SINEW_FN MassMoments zero() {
    return {Vec3<T>::zero(), Sym3<T>::zero(), Vec3<T>::zero(), Vec3<T>::zero(), 0, 0, 0, 0};
  }

  SINEW_FN T& component(int k) {
    if (k < 15)
      return k < 3    ? first[k]
             : k < 9  ? second.component(k - 3)
             : k < 12 ? momentum[k - 9]
                      : angular_momentum[k - 12];
    return k == 15 ? mass : k == 16 ? pinned : k == 17 ? touched : extra;
  }

  SINEW_FN void add(T own_mass, const Vec3<T>& arm, const Vec3<T>& velocity, T is_free, T disturbed) {
    const Vec3<T> carried = velocity * own_mass;
    first += arm * own_mass;
    second += outer(arm) * own_mass;
    momentum += carried;
    angular_momentum += cross(arm, carried);
    mass += own_mass;
    pinned += (1.0F - is_free) * own_mass;
    touched += disturbed * own_mass;
  }

  SINEW_FN WholeMotion whole(float spacing) const {
    const Vec3f centre = first / mass;
    const Vec3f velocity = momentum / mass;
    const Sym3f spread = second * (1 / mass) - outer(centre);
    // The addition keeps a single particle, or a line of them, from having no inertia about an axis.
    return {centre, velocity, angular_momentum / mass - cross(centre, velocity),
            Sym3f::identity(1.00001F * trace(spread) + 1e-5F * square(spacing)) - spread};
  }
};

/// The share of a set of particles that one team adds up.
struct Slice {
  int set;
  int first, end;
};

/// Sets of particles in slices, so that a large set keeps many teams busy.
struct SlicedSets {
  int set_count = 0;
  int slice_count = 0;
  const Slice* slices = nullptr;
  const int* first_slice = nullptr;       ///< For each set, and one past the last.
  MassMoments<float>* moments = nullptr;  ///< For each slice.

  /// Each item of `sets` covers a whole set. It is cut into slices at multiples of a tile from its start.
  static SlicedSets of(const std::vector<Slice>& sets, auto& storage) {
    constexpr int kMostSlices = 64;
    constexpr int kLeastSize = 512;
    std::vector<Slice> slices;
    std::vector<int> first_slice{0};
    for (const auto& [set, first, end] : sets) {
      const int size = max(round_up_to_tile((end - first) / kMostSlices), kLeastSize);
      for (int start = first; start < end; start += size)
        slices.push_back({set, start, min(start + size, end)});
      first_slice.push_back(static_cast<int>(slices.size()));
    }
    return {static_cast<int>(sets.size()), first_slice.back(), storage.array(slices),
            storage.array(first_slice), storage.template array<MassMoments<float>>(slices.size())};
  }

  /// Adds up a set's share of `parts`, which has one for each slice.
  template <class Part>
  SINEW_FN Part total(int set, const Part* parts) const {
    Part sum = parts[first_slice[set]];
    for (int slice = first_slice[set] + 1; slice < first_slice[set + 1]; ++slice) {
      Part part = parts[slice];
      SINEW_UNROLL
      for (int k = 0; k < Part::kComponents; ++k) sum.component(k) += part.component(k);
    }
    return sum;
  }
  SINEW_FN MassMoments<float> total(int set) const { return total(set, moments); }
};

}  // namespace sinew
