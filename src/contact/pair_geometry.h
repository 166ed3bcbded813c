// A pair is four vertices: a point and a triangle, or two edges. Two balls are two edges of no length.
#pragma once

#include "geometry/distance.h"

namespace sinew {

/// Returns a generous bound on the error of rounding a point to single precision.
template <class T>
SINEW_FN T rounding_at(const Vec3<T>& point) {
  return 1e-6F * largest(max(point, -point));
}

template <class T>
struct PairVertices {
  Vec3<T> at[4];

  SINEW_FN PairVertices moved(const PairVertices& move, T time) const {
    return {{at[0] + move.at[0] * time, at[1] + move.at[1] * time, at[2] + move.at[2] * time,
             at[3] + move.at[3] * time}};
  }
};

/// Where the two sides of a pair come nearest. The weighted sum of the vertices is distance × normal.
template <class T>
struct ClosestPoints {
  T weights[4];
  Vec3<T> normal;  ///< From the second side to the first.
  T distance;

  static SINEW_FN ClosestPoints of(const PairVertices<T>& pair, Mask<T> are_edges) {
    const Vec3<T>* x = pair.at;
    Vec3<T> rest = Vec3<T>::zero();  // The weights of the last three vertices.
    if (any(!are_edges)) rest = -nearest_on_triangle(x[0], x[1], x[2], x[3]);
    if (any(are_edges)) {
      const auto [s, t] = nearest_between_segments(x[0], x[1], x[2], x[3]);
      rest = select(are_edges, Vec3<T>{s, t - 1.0F, -t}, rest);
    }
    Vec3<T> offset = (x[1] - x[0]) * rest.x + (x[2] - x[0]) * rest.y + (x[3] - x[0]) * rest.z;
    const T size =
        max(squared_length(x[1] - x[0]), max(squared_length(x[2] - x[0]), squared_length(x[3] - x[0])));
    if (const Mask<T> is_long = size > square(kLong) * squared_length(offset); any(is_long))
      offset = select(is_long, at_right_angles(offset, pair, are_edges, rest), offset);
    const Vec3<T> normal = normalized(offset);
    return {{-(rest.x + rest.y + rest.z), rest.x, rest.y, rest.z}, normal, dot(normal, offset)};
  }

  SINEW_FN Vec3<T> combine(const PairVertices<T>& pair) const {
    return (pair.at[1] - pair.at[0]) * weights[1] + (pair.at[2] - pair.at[0]) * weights[2] +
           (pair.at[3] - pair.at[0]) * weights[3];
  }

  SINEW_FN void replace_where(Mask<T> mask, const ClosestPoints& other) {
    for (int k = 0; k < 4; ++k) weights[k] = select(mask, other.weights[k], weights[k]);
    normal = select(mask, other.normal, normal);
    distance = select(mask, other.distance, distance);
  }

 private:
  /// A side is long if it reaches over this many times the distance.
  static constexpr float kLong = 300;

  /// Rounding shifts a closest point along its side, and so tilts the normal. The far end of a long side,
  /// such as a table's edge, would then rise across the gap, and no Slab could prove the sides apart. So this
  /// removes what the offset has along the face, or the longer of the edges, that the points lie within.
  static SINEW_FN Vec3<T> at_right_angles(const Vec3<T>& offset, const PairVertices<T>& pair,
                                          Mask<T> are_edges, const Vec3<T>& weights) {
    const Vec3<T>* x = pair.at;
    const Mask<T> counts[3] = {weights.x < T(0), weights.y < T(0), weights.z < T(0)};
    Vec3<T> edge = select(are_edges && weights.x > T(0) && weights.x < T(1), x[1] - x[0], Vec3<T>::zero());
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      const Vec3<T> other = x[1 + (k + 1) % 3] - x[1 + k];
      edge = select(counts[k] && counts[(k + 1) % 3] && squared_length(other) > squared_length(edge), other,
                    edge);
    }
    const Vec3<T> from_edge = across(offset, normalized(edge));
    // Right above a triangle's edge, rounding can also tilt the normal towards the far corner.
    const T least_rise =
        min(dot(from_edge, x[0] - x[1]), min(dot(from_edge, x[0] - x[2]), dot(from_edge, x[0] - x[3])));
    const Mask<T> is_over_face = (counts[0] && counts[1] && counts[2]) ||
                                 (!are_edges && least_rise < 0.5F * squared_length(from_edge));
    const Vec3<T> face = normalized(cross(x[2] - x[1], x[3] - x[1]));
    return select(is_over_face, face * dot(face, offset), from_edge);
  }
};

/// How far each vertex of the first side is above each of the second, along a direction. The least is the
/// width of an empty slab between the sides, so it never overstates their distance, whatever the direction.
template <class T>
struct Slab {
  T rises[4];

  SINEW_FN Slab(const PairVertices<T>& pair, Mask<T> are_edges, const Vec3<T>& normal) {
    const T to_1 = dot(normal, pair.at[0] - pair.at[1]);
    rises[0] = dot(normal, pair.at[0] - pair.at[2]);
    rises[1] = dot(normal, pair.at[0] - pair.at[3]);
    rises[2] = select(are_edges, rises[0] - to_1, to_1);
    rises[3] = select(are_edges, rises[1] - to_1, to_1);
  }

  SINEW_FN T width() const { return min(min(rises[0], rises[1]), min(rises[2], rises[3])); }
};

/// Continuous collision detection by conservative advancement. Under straight moves a slab's width is
/// concave in time, so one look at the end of the move clears all of it. Unlike a bound on speed, this
/// takes no notice of sliding.
template <class T>
struct TimeOfImpact {
  Mask<T> hits;  ///< False only if the distance surely stays above `level`.
  T time;        ///< If it hits, the part of the move over which the distance surely stays above `level`.
  ClosestPoints<T> closest;  ///< The closest points at that time.

  /// `start` has the closest points before the move, which must be more than `level` apart. The search stops
  /// once they are within `near_enough`. Lanes that `matters` leaves out never hit.
  static SINEW_FN TimeOfImpact of(const PairVertices<T>& pair, const PairVertices<T>& move, Mask<T> are_edges,
                                  const ClosestPoints<T>& start, T level, T near_enough, Mask<T> matters) {
    constexpr int kMostRounds = 12;
    const PairVertices<T> end = pair.moved(move, 1);
    PairVertices<T> now = pair;
    TimeOfImpact impact{matters, 0, start};
    Mask<T> is_going = matters;
    for (int round = 0; round < kMostRounds; ++round) {
      const Slab<T> last(end, are_edges, impact.closest.normal);
      impact.hits = impact.hits && (!is_going || last.width() < level);
      is_going = is_going && impact.hits;
      if (!any(is_going)) break;
      const Slab<T> first(now, are_edges, impact.closest.normal);
      T part = 1;
      for (int k = 0; k < 4; ++k) {
        const T room = max(first.rises[k] - level, T(0));
        part = select(last.rises[k] < level, min(part, room / (room + (level - last.rises[k]))), part);
      }
      impact.time = select(is_going, impact.time + (1.0F - impact.time) * part, impact.time);
      now = pair.moved(move, impact.time);
      impact.closest.replace_where(is_going, ClosestPoints<T>::of(now, are_edges));
      is_going = is_going && impact.closest.distance > near_enough;
    }
    return impact;
  }
};

}  // namespace sinew
