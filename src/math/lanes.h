// Kernels are templates over a lane type: `float` for one particle, as on CUDA and in the scalar reference,
// or `Wide` (wide.h) for a SIMD register of them. This file has the index types, and the operations for one
// lane.
#pragma once

#include "sinew/vectors.h"

#ifdef __CUDACC__
#define SINEW_INLINE_LAMBDA
#ifdef __CUDA_ARCH__
#define SINEW_UNROLL _Pragma("unroll")
#else
#define SINEW_UNROLL
#endif
#else
#define SINEW_INLINE_LAMBDA __attribute__((always_inline))
#define SINEW_UNROLL _Pragma("GCC unroll 32")
#endif

// SINEW_SHARED marks a local variable of which a whole team has one copy. SINEW_UNROLL_ON_GPU is for a loop
// of unknown length, whose loads a GPU should overlap.
#ifdef __CUDA_ARCH__
#define SINEW_SHARED __shared__
#define SINEW_UNROLL_ON_GPU _Pragma("unroll 4")
#define SINEW_IS_ON_GPU true
#else
#define SINEW_SHARED alignas(64)
#define SINEW_UNROLL_ON_GPU
#define SINEW_IS_ON_GPU false
#endif

namespace sinew {

/// Per-particle arrays are stored in tiles of this many particles, one component after another.
inline constexpr int kTile = 16;

SINEW_FN constexpr int round_up_to_tile(int count) { return (count + kTile - 1) / kTile * kTile; }

template <class T>
inline constexpr int kWidth = sizeof(T) / sizeof(float);

/// As many consecutive items as `T` has lanes. They never straddle a tile.
template <class T>
struct Lanes {
  int first;

  SINEW_FN long operator[](int lane) const { return static_cast<long>(first) + lane; }

  SINEW_FN int tile() const { return static_cast<int>(static_cast<unsigned>(first) / kTile); }
  SINEW_FN int within_tile() const { return static_cast<int>(static_cast<unsigned>(first) % kTile); }
};

/// Consecutive items that start anywhere. Lanes whose values go unused may overrun an end of the array by up
/// to a tile.
template <class T>
struct Shifted {
  int first;

  SINEW_FN long operator[](int lane) const { return static_cast<long>(first) + lane; }
};

/// One arbitrary item for each lane.
template <class T>
struct Picks {
  const int* indices;

  SINEW_FN int operator[](int lane) const { return indices[lane]; }
};

/// Four floats for each lane, which lie together in memory at `address(lane)`.
template <class T>
struct Quad;

template <>
struct Quad<float> {
  float parts[4];

  template <class Address>
  static SINEW_FN Quad load(Address address) {
    const float* from = address(0);
    return {{from[0], from[1], from[2], from[3]}};
  }

  template <class Address>
  SINEW_FN void store(Address address) const {
    for (int k = 0; k < 4; ++k) address(0)[k] = parts[k];
  }

  /// load_run() and store_run() are for lanes whose floats are contiguous in memory.
  static SINEW_FN Quad load_run(const float* from) { return {{from[0], from[1], from[2], from[3]}}; }
  SINEW_FN void store_run(float* to) const {
    for (int k = 0; k < 4; ++k) to[k] = parts[k];
  }
};

/// Loads lanes from an address that need not be aligned.
template <class T>
SINEW_FN T load_unaligned(const float* from) {
  if constexpr (std::floating_point<T>) {
    return *from;
  } else {
    return T::load_unaligned(from);
  }
}

template <class T>
SINEW_FN T load(const float* from) {
  if constexpr (std::floating_point<T>) {
    return *from;
  } else {
    return T::load(from);
  }
}

SINEW_FN void store(float* to, float value) { *to = value; }
SINEW_FN float lane_sum(float value) { return value; }
SINEW_FN float lane_max(float value) { return value; }
SINEW_FN bool differ(float a, float b) { return a != b; }
SINEW_FN bool any(bool mask) { return mask; }
SINEW_FN unsigned bits_of(bool mask) { return mask ? 1 : 0; }

/// Writes `first` + lane for each lane of a mask, one after another, and returns how many those are. There
/// must be room for all lanes.
SINEW_FN int pack(int* to, bool mask, int first) {
  *to = first;
  return mask ? 1 : 0;
}

/// Fills lanes by calling `value(lane)`, for what cannot be worked out in all lanes at once.
template <class T, class Value>
SINEW_FN T from_lanes(Value value) {
  alignas(T) float values[kWidth<T>];
  for (int lane = 0; lane < kWidth<T>; ++lane) values[lane] = value(lane);
  return load<T>(values);
}

/// Computes the sine. On a GPU it avoids CUDA's sin(), which brings in double precision, for the sake of huge
/// angles.
template <class T>
SINEW_FN T sine_of(T angle) {
#ifdef __CUDA_ARCH__
  return sinpif(angle * 0.318309886F);
#else
  return sin(angle);
#endif
}

/// Adds up `term(k)` for every `step`th k from `first` up to `end`. On a GPU the terms go in unrolled batches
/// so that their loads overlap, and the last batch is padded with terms of zero weight.
template <int kBatch, class Term>
SINEW_FN auto sum_of_loads(int first, int end, int step, Term term) {
  auto sum = decltype(term(0))::zero();
#ifdef __CUDA_ARCH__
#pragma unroll 1
  for (int start = first; start < end; start += kBatch * step) {
    SINEW_UNROLL
    for (int k = 0; k < kBatch; ++k)
      sum += term(min(start + k * step, end - 1)) * (start + k * step < end ? 1.0F : 0.0F);
  }
#else
  for (int k = first; k < end; k += step) sum += term(k);
#endif
  return sum;
}

/// Clears the lowest set bit, and returns its place. Some bit must be set.
SINEW_FN int take_lowest_bit(unsigned& bits) {
#ifdef __CUDA_ARCH__
  const int place = __ffs(static_cast<int>(bits)) - 1;
#else
  const int place = __builtin_ctz(bits);
#endif
  bits &= bits - 1;
  return place;
}

template <class T, class Visit>
SINEW_FN void for_each_lane(Mask<T> mask, Visit visit) {
  for (unsigned bits = bits_of(mask); bits != 0;) visit(take_lowest_bit(bits));
}

}  // namespace sinew
