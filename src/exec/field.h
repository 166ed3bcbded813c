#pragma once

#include "math/lanes.h"

namespace sinew {

namespace detail {

template <class Value>
struct Layout;

template <>
struct Layout<float> {
  static constexpr int kComponents = 1;
  template <class T>
  using Over = T;
  template <class T>
  static SINEW_FN T& component(T& value, int /*unused*/) {
    return value;
  }
};

template <template <class> class Shape>
struct Layout<Shape<float>> {
  static constexpr int kComponents = Shape<float>::kComponents;
  template <class T>
  using Over = Shape<T>;
  template <class T>
  static SINEW_FN T& component(Shape<T>& value, int k) {
    return value.component(k);
  }
};

}  // namespace detail

/// A kernel's view of one value for each item. It indexes like an array of structs, and is laid out in
/// tiles so that SIMD lanes and CUDA threads read neighbouring addresses.
template <class Value>
class Field {
  using Layout = detail::Layout<Value>;

 public:
  static constexpr int kComponents = Layout::kComponents;
  template <class T>
  using Over = typename Layout::template Over<T>;

  Field() = default;
  SINEW_FN explicit Field(float* data) : data_(data) {}

  template <class T>
  SINEW_FN Over<T> operator[](Lanes<T> i) const {
    Over<T> value;
    const float* from = address(i);
    SINEW_UNROLL
    for (int k = 0; k < kComponents; ++k) Layout::component(value, k) = load<T>(from + k * kTile);
    return value;
  }

  template <class T>
  SINEW_FN Over<T> operator[](const Picks<T>& picks) const {
    Over<T> value;
    picks.template gather<kComponents>(data_, [&](int k, T part) { Layout::component(value, k) = part; });
    return value;
  }

  template <class T>
  SINEW_FN void set(Lanes<T> i, Over<T> value) const {
    float* to = address(i);
    SINEW_UNROLL
    for (int k = 0; k < kComponents; ++k) store(to + k * kTile, Layout::component(value, k));
  }

  SINEW_FN Value operator[](int i) const { return (*this)[Lanes<float>{i}]; }
  SINEW_FN void set(int i, const Value& value) const { set(Lanes<float>{i}, value); }

  SINEW_FN float* data() const { return data_; }

 private:
  template <class T>
  SINEW_FN float* address(Lanes<T> i) const {
    if constexpr (kComponents == 1) return data_ + i.first;
    return data_ + static_cast<long>(i.tile()) * (kComponents * kTile) + i.within_tile();
  }

  float* data_ = nullptr;
};

}  // namespace sinew
