// A kernel's views of one value for each item. All index like an array of structs.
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

/// SIMD lanes call this as they write, for the floats that they will write a tile later. If another core has
/// read those since they were last written, each store would otherwise wait for it, one after the other.
template <class T>
SINEW_FN void prefetch_to_write([[maybe_unused]] const float* floats) {
  if constexpr (kWidth<T> != 1) __builtin_prefetch(floats, 1);
}

}  // namespace detail

/// A Field holds values that are read in order. They lie in tiles, one component after another, so that SIMD
/// lanes and CUDA threads read neighbouring addresses.
template <class Item>
class Field {
  using Layout = detail::Layout<Item>;
  template <class T>
  using Over = typename Layout::template Over<T>;

 public:
  using Value = Item;
  static constexpr int kFloats = Layout::kComponents;

  Field() = default;
  SINEW_FN explicit Field(float* data) : data_(data) {}

  template <class T>
  SINEW_FN Over<T> operator[](Lanes<T> i) const {
    Over<T> value;
    const float* from = address(i);
    SINEW_UNROLL
    for (int k = 0; k < kFloats; ++k) Layout::component(value, k) = load<T>(from + k * kTile);
    return value;
  }

  /// Gathers arbitrary items. That is slow in this layout, and Records does it faster.
  template <class T>
  SINEW_FN Over<T> operator[](Picks<T> picks) const {
    alignas(T) float rows[kFloats][kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      for (int k = 0; k < kFloats; ++k) rows[k][lane] = address(Lanes<float>{picks[lane]})[k * kTile];
    }
    Over<T> value;
    for (int k = 0; k < kFloats; ++k) Layout::component(value, k) = load<T>(rows[k]);
    return value;
  }

  template <class T>
  SINEW_FN void set(Lanes<T> i, Over<T> value) const {
    float* to = address(i);
    SINEW_UNROLL
    for (int k = 0; k < kFloats; ++k) {
      detail::prefetch_to_write<T>(to + (kFloats + k) * kTile);
      store(to + k * kTile, Layout::component(value, k));
    }
  }

  /// Prefetches items that will be needed soon. `i` may be past the end.
  template <class T>
  SINEW_FN void prefetch(Lanes<T> i) const {
    if constexpr (kWidth<T> != 1) {
      SINEW_UNROLL
      for (int k = 0; k < kFloats; ++k) __builtin_prefetch(address(i) + k * kTile);
    }
  }

  SINEW_FN Value operator[](int i) const { return (*this)[Lanes<float>{i}]; }
  SINEW_FN void set(int i, const Value& value) const { set(Lanes<float>{i}, value); }
  SINEW_FN float* data() const { return data_; }
  SINEW_FN float* place_of(int i, int component) const {
    return address(Lanes<float>{i}) + component * kTile;
  }

 private:
  template <class T>
  SINEW_FN float* address(Lanes<T> i) const {
    if constexpr (kFloats == 1) return data_ + i.first;
    return data_ + static_cast<long>(i.tile()) * (kFloats * kTile) + i.within_tile();
  }

  float* data_ = nullptr;
};

/// Records hold values that neighbours gather. Each value is contiguous, so a lane fetches four floats at a
/// time and shuffles sort them out, which is several times faster than the processor's gather instruction.
template <class Item>
class Records {
  using Layout = detail::Layout<Item>;
  template <class T>
  using Over = typename Layout::template Over<T>;

 public:
  using Value = Item;
  static constexpr int kFloats = (Layout::kComponents + 3) / 4 * 4;

  Records() = default;
  SINEW_FN explicit Records(float* data) : data_(data) {}

  /// Reads the items that Lanes, Shifted or Picks name.
  template <template <class> class Index, class T>
  SINEW_FN Over<T> operator[](Index<T> index) const {
    Over<T> value;
    SINEW_UNROLL
    for (int first = 0; first < kFloats; first += 4) {
      constexpr bool kIsRun = kFloats == 4 && !std::is_same_v<Index<T>, Picks<T>>;
      const auto quad = kIsRun ? Quad<T>::load_run(address(index[0]))
                               : Quad<T>::load([&](int lane) { return address(index[lane]) + first; });
      SINEW_UNROLL
      for (int k = first; k < first + 4; ++k) {
        if (k < Layout::kComponents) Layout::component(value, k) = quad.parts[k - first];
      }
    }
    return value;
  }

  template <class T>
  SINEW_FN void set(Lanes<T> i, Over<T> value) const {
    SINEW_UNROLL
    for (int k = 0; k < kFloats * kWidth<T>; k += kTile)
      detail::prefetch_to_write<T>(address(i.first + kTile) + k);
    SINEW_UNROLL
    for (int first = 0; first < kFloats; first += 4) {
      Quad<T> quad{{0, 0, 0, 0}};
      SINEW_UNROLL
      for (int k = first; k < first + 4; ++k) {
        if (k < Layout::kComponents) quad.parts[k - first] = Layout::component(value, k);
      }
      if constexpr (kFloats == 4) {
        quad.store_run(address(i.first));
      } else {
        quad.store([&](int lane) { return address(i.first) + lane * kFloats + first; });
      }
    }
  }

  /// See Field::prefetch().
  template <class T>
  SINEW_FN void prefetch(Lanes<T> i) const {
    if constexpr (kWidth<T> != 1) {
      SINEW_UNROLL
      for (int k = 0; k < kFloats * kWidth<T>; k += kTile) __builtin_prefetch(address(i.first) + k);
    }
  }

  /// Returns a view that starts at item `first`.
  SINEW_FN Records from(int first) const { return Records(address(first)); }

  /// Writes to the items that Picks name, and skips lanes whose index is negative.
  template <class T>
  SINEW_FN void scatter(Picks<T> picks, Over<T> value) const {
    alignas(16) float unused[kFloats];
    SINEW_UNROLL
    for (int first = 0; first < kFloats; first += 4) {
      Quad<T> quad{{0, 0, 0, 0}};
      SINEW_UNROLL
      for (int k = first; k < first + 4; ++k) {
        if (k < Layout::kComponents) quad.parts[k - first] = Layout::component(value, k);
      }
      if (kWidth<T> == 1 && picks[0] < 0) return;
      quad.store([&](int lane) {
        return (kWidth<T> != 1 && picks[lane] < 0 ? unused : address(picks[lane])) + first;
      });
    }
  }

  SINEW_FN Value operator[](int i) const { return (*this)[Lanes<float>{i}]; }
  SINEW_FN void set(int i, const Value& value) const { set(Lanes<float>{i}, value); }
  SINEW_FN float* data() const { return data_; }

 private:
  SINEW_FN float* address(long item) const {
    return static_cast<float*>(__builtin_assume_aligned(data_ + item * kFloats, 16));
  }

  float* data_ = nullptr;
};

/// A kernel that reads a dozen arrays at once has more streams than the processor foresees by itself.
template <class T, class... Views>
SINEW_FN void prefetch_next_tile(Lanes<T> i, const Views&... views) {
  (views.prefetch(Lanes<T>{i.first + kTile}), ...);
}

/// Planes hold values that are read in runs which need not start at a tile boundary. Each component is one
/// plain array.
template <class Item>
class Planes {
  using Layout = detail::Layout<Item>;
  template <class T>
  using Over = typename Layout::template Over<T>;

 public:
  static constexpr int kFloats = Layout::kComponents;

  Planes() = default;
  SINEW_FN Planes(float* data, long stride) : data_(data), stride_(stride) {}

  /// Reads the items that Lanes or Shifted name.
  template <template <class> class Index, class T>
  SINEW_FN Over<T> operator[](Index<T> i) const {
    Over<T> value;
    SINEW_UNROLL
    for (int k = 0; k < kFloats; ++k)
      Layout::component(value, k) = load_unaligned<T>(data_ + k * stride_ + i.first);
    return value;
  }

  template <class T>
  SINEW_FN void set(Lanes<T> i, Over<T> value) const {
    SINEW_UNROLL
    for (int k = 0; k < kFloats; ++k) {
      float* const to = data_ + k * stride_ + i.first;
      detail::prefetch_to_write<T>(to + kTile);
      store(to, Layout::component(value, k));
    }
  }

 private:
  float* data_ = nullptr;
  long stride_ = 0;
};

}  // namespace sinew
