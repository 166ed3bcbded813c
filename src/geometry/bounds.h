#pragma once

#include <cfloat>

#include "math/vec.h"

namespace sinew {

/// An axis-aligned box, empty at first.
template <class T>
struct Bounds {
  Vec3<T> low = Vec3<T>::all(FLT_MAX);
  Vec3<T> high = Vec3<T>::all(-FLT_MAX);

  SINEW_FN void add(const Vec3<T>& point) { add(Bounds{point, point}); }
  SINEW_FN void add(const Bounds& other) {
    low = min(low, other.low);
    high = max(high, other.high);
  }

  SINEW_FN Vec3<T> size() const { return high - low; }
  SINEW_FN int longest_axis() const {
    return size().x == largest(size()) ? 0 : size().y == largest(size()) ? 1 : 2;
  }
  SINEW_FN Vec3<T> centre() const { return (low + high) * T(0.5); }
  SINEW_FN bool contains(const Vec3<T>& point) const { return overlaps({point, point}); }
  SINEW_FN bool overlaps(const Bounds& other) const {
    return largest(max(low - other.high, other.low - high)) <= 0;
  }
  SINEW_FN T distance(const Vec3<T>& point) const {
    return length(max(max(low - point, point - high), Vec3<T>::zero()));
  }
};

}  // namespace sinew
