// Numbers held as the sum of two floats. Steel's strains are near 1e-7, which one float loses beside 1, and
// doubles are slow on a GPU. Every product here is exact, so it does not matter which ones a compiler fuses.
#pragma once

#include "math/lanes.h"
#include "sinew/matrices.h"

namespace sinew {

/// A number or a vector that equals `high + low`, with `low` far the smaller.
template <class Value>
struct TwoFloats {
  Value high, low;
};

inline TwoFloats<Vec3f> in_two_floats(const Vec3d& value) {
  TwoFloats<Vec3f> parts;
  for (int k = 0; k < 3; ++k) {
    // Where GCC 12 vectorises a conversion to float and back, it drops the rounding, and `low` would be zero.
    const volatile auto high = static_cast<float>(value[k]);
    parts.high[k] = high;
    parts.low[k] = static_cast<float>(value[k] - high);
  }
  return parts;
}

/// Knuth's two-sum: `low` is exactly what rounding took from `high`.
template <class Value>
SINEW_FN TwoFloats<Value> exact_sum(const Value& a, const Value& b) {
  const Value high = a + b;
  const Value taken = high - a;
  return {high, (a - (high - taken)) + (b - taken)};
}

template <class Value>
SINEW_FN TwoFloats<Value> exact_difference(const TwoFloats<Value>& a, const TwoFloats<Value>& b) {
  const auto [high, low] = exact_sum<Value>(a.high, -b.high);
  return {high, low + (a.low - b.low)};
}

/// Rounds to a grid of about 1/3000 of `size`. Vectors on it that are no longer than `size` have at most
/// twelve bits, so their products, and the sums of those, are exact.
template <class T>
SINEW_FN Vec3<T> shortened(const Vec3<T>& vector, Like<T> size) {
  const Vec3<T> shift = Vec3<T>::all(size * 4096.0F);
  return (vector + shift) - shift;
}

/// Rounds each column of a matrix that is near a rotation, as above.
template <class T>
SINEW_FN Mat3<T> shortened(const Mat3<T>& matrix) {
  return {shortened(matrix.x, 1.5F), shortened(matrix.y, 1.5F), shortened(matrix.z, 1.5F)};
}

/// The same vector, with a shortened() `high`.
template <class T>
SINEW_FN TwoFloats<Vec3<T>> shortened(const TwoFloats<Vec3<T>>& vector, Like<T> size) {
  const Vec3<T> high = shortened(vector.high, size);
  return {high, (vector.high - high) + vector.low};
}

/// |vector|² − rest, without cancellation, for a vector whose squared length is near `rest`.
template <class T>
SINEW_FN T excess_of_square(const TwoFloats<Vec3<T>>& vector, const TwoFloats<T>& rest) {
  const auto [high, low] = shortened(vector, 1.5F * sqrt(rest.high));
  return (squared_length(high) - rest.high) + (dot(high + high + low, low) - rest.low);
}

}  // namespace sinew
