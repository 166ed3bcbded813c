#pragma once

#include "math/lanes.h"

namespace sinew {

/// How far along a → b, from 0 to 1, the point nearest to p lies.
template <class T>
SINEW_FN T nearest_on_segment(const Vec3<T>& p, const Vec3<T>& a, const Vec3<T>& b) {
  return clamp(dot(p - a, b - a) / (squared_length(b - a) + kTiny), 0, 1);
}

/// The barycentric weights of the point of triangle abc that is nearest to p.
template <class T>
SINEW_FN Vec3<T> nearest_on_triangle(const Vec3<T>& p, const Vec3<T>& a, const Vec3<T>& b, const Vec3<T>& c) {
  const Vec3<T> normal = cross(b - a, c - a);
  const Vec3<T> areas{dot(cross(c - b, p - b), normal), dot(cross(a - c, p - c), normal),
                      dot(cross(b - a, p - a), normal)};
  const auto miss = [&](const Vec3<T>& w) { return squared_length((b - a) * w.y + (c - a) * w.z - (p - a)); };
  const auto better = [&](const Vec3<T>& v, const Vec3<T>& w) { return select(miss(v) < miss(w), v, w); };
  const T ab = nearest_on_segment(p, a, b);
  const T bc = nearest_on_segment(p, b, c);
  const T ca = nearest_on_segment(p, c, a);
  const Vec3<T> on_edge = better(better({T(1) - ab, ab, 0}, {0, T(1) - bc, bc}), {ca, 0, T(1) - ca});
  return select(smallest(areas) > T(0), areas / (areas.x + areas.y + areas.z + kTiny), on_edge);
}

template <class T>
struct SegmentParameters {
  T first, second;
};

/// How far along a → b and along c → d, from 0 to 1, the two segments come nearest.
template <class T>
SINEW_FN SegmentParameters<T> nearest_between_segments(const Vec3<T>& a, const Vec3<T>& b, const Vec3<T>& c,
                                                       const Vec3<T>& d) {
  // Cross products keep their precision when the segments are nearly parallel.
  const Vec3<T> normal = cross(b - a, d - c);
  const T on_line = clamp(dot(cross(c - a, d - c), normal) / (squared_length(normal) + kTiny), 0, 1);
  const T second = nearest_on_segment(a + (b - a) * on_line, c, d);
  return {nearest_on_segment(c + (d - c) * second, a, b), second};
}

}  // namespace sinew
