#pragma once

#include "contact/pair_geometry.h"
#include "contact/primitives.h"
#include "exec/launch.h"

namespace sinew {

/// A particle's expected path, and how far from it the particle and its radius may reach.
template <class T>
struct SweptSphere {
  static constexpr int kComponents = 8;
  Vec3<T> start;
  T reach;
  Vec3<T> end;
  T is_new;  ///< Nonzero if the sphere has been renewed since the last search.

  SINEW_FN T& component(int k) { return k < 3 ? start[k] : k == 3 ? reach : k < 7 ? end[k - 4] : is_new; }

  SINEW_FN T rounding() const { return max(rounding_at(start), rounding_at(end)); }

  /// The rest of the swept sphere, from a part of the way along its path.
  SINEW_FN SweptSphere from(float along) const { return {start + (end - start) * along, reach, end, is_new}; }
};

/// The reach of a swept sphere that meets nothing.
inline constexpr float kNowhere = -1e18F;

struct PrimitiveList {
  int count = 0;
  int arity = 0;
  const int* vertices[3]{};  ///< Padded to whole tiles with the last primitive.
  /// How far a point's surfels reach beyond its ball, or a triangle's flaps beyond it. The value is kNowhere
  /// for a primitive that is torn, or still inside its solid.
  Field<float> overhang;
};

/// A box at the start of a path and at its end. Things that move together stay as clear of each other
/// as if they stood still, which one box around the whole path would not do.
template <class T>
struct MovingBox {
  static constexpr int kComponents = 13;
  Bounds<T> start, end;
  T is_new = 0;  ///< Nonzero if it holds a swept sphere that is new since the last search.

  SINEW_FN T& component(int k) {
    Bounds<T>& bounds = k < 6 ? start : end;
    return k == 12 ? is_new : (k % 6 < 3 ? bounds.low : bounds.high)[k % 3];
  }

  /// Returns the box around each primitive's swept spheres, from the fraction `along` of their paths to the
  /// end.
  static SINEW_FN MovingBox around(const PrimitiveList& list, Lanes<T> p, Records<SweptSphere<float>> spheres,
                                   float along) {
    MovingBox box;
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      if (k == list.arity) break;
      const SweptSphere<T> sphere = spheres[Picks<T>{list.vertices[k] + p.first}].from(along);
      const auto reach = Vec3<T>::all(sphere.reach + list.overhang[p]);
      box.add({{sphere.start - reach, sphere.start + reach},
               {sphere.end - reach, sphere.end + reach},
               sphere.is_new});
    }
    return box;
  }

  SINEW_FN void add(const MovingBox& other) {
    start.add(other.start);
    end.add(other.end);
    is_new = max(is_new, other.is_new);
  }

  /// Whether two boxes may meet. Two old ones never count, because an earlier search has compared them.
  SINEW_FN Mask<T> may_newly_meet(const MovingBox& other) const {
    const Vec3<T> above = min(start.low - other.start.high, end.low - other.end.high);
    const Vec3<T> below = min(other.start.low - start.high, other.end.low - end.high);
    // As one comparison, a GPU loads all of a box at once instead of branching halfway.
    return max(largest(max(above, below)), 0.5F - max(is_new, other.is_new)) < T(0);
  }

  static SINEW_FN MovingBox in_every_lane(const MovingBox<float>& box) {
    return {
        {as<T>(box.start.low), as<T>(box.start.high)}, {as<T>(box.end.low), as<T>(box.end.high)}, box.is_new};
  }

  SINEW_FN MovingBox<float> around_all_lanes() const {
    MovingBox<float> hull{.is_new = lane_max(is_new)};
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      hull.start.low[k] = -lane_max(-start.low[k]);
      hull.start.high[k] = lane_max(start.high[k]);
      hull.end.low[k] = -lane_max(-end.low[k]);
      hull.end.high[k] = lane_max(end.high[k]);
    }
    return hull;
  }
};

/// Each box of a level holds the next tile of the level below, so the tree needs no links and is
/// never rebuilt, only refitted.
struct BoxTree : PrimitiveList {
  static constexpr int kShift = 4;
  static constexpr int kMostLevels = 8;
  static_assert(1 << kShift == kTile);
  int top = 0;
  int level_start[kMostLevels + 1]{};  ///< Each level starts at a multiple of kTile.
  Field<MovingBox<float>> boxes;

  SINEW_FN int size_of(int level) const { return ((count - 1) >> (kShift * level)) + 1; }

  /// Visits, in order, the primitives before `end` whose boxes some lane may newly meet, and a few that none
  /// does. The lanes go together: the box around them all picks from a whole tile at once, and each then
  /// looks at what was picked.
  template <class T, class Visit>
  SINEW_FN void walk(const MovingBox<T>& box, int end, Visit visit) const {
    const auto hull = MovingBox<T>::in_every_lane(box.around_all_lanes());
    const auto meets = [&](int k) SINEW_INLINE_LAMBDA {
      return box.may_newly_meet(MovingBox<T>::in_every_lane(boxes[k]));
    };
    // For each level, the bits of the boxes in its current tile that are still to be visited.
    unsigned picked[kMostLevels];
    picked[top] = pick(hull, level_start[top]);
    for (int level = top, tile = 0; level <= top;) {
      // No branch here depends on the outcome, which a CPU could not foresee.
      for (unsigned& leaves = picked[0]; level == 0 && leaves != 0;) {
        const int k = tile * kTile + take_lowest_bit(leaves);
        if (k >= end) return;
        visit(k, kWidth<T> == 1 ? T(1) > T(0) : meets(k));
      }
      if (picked[level] == 0) {
        ++level;
        tile /= kTile;
        continue;
      }
      const int k = tile * kTile + take_lowest_bit(picked[level]);
      if (k << (kShift * level) >= end) return;
      if (kWidth<T> != 1 && !any(meets(level_start[level] + k))) continue;
      tile = k;
      --level;
      picked[level] = pick(hull, level_start[level] + tile * kTile);
    }
  }

 private:
  template <class T>
  SINEW_FN unsigned pick(const MovingBox<T>& hull, int first) const {
    unsigned bits = 0;
    SINEW_UNROLL
    for (int k = 0; k < kTile; k += kWidth<T>)
      bits |= bits_of(hull.may_newly_meet(boxes[Lanes<T>{first + k}])) << k;
    return bits;
  }
};

struct FitBoxes : BoxTree {
  static constexpr const char* kName = "pairs: fit boxes";
  static constexpr StepStage kStage = StepStage::contact;
  Records<SweptSphere<float>> spheres;
  float from;
  const int* lays_all;  ///< If this flag is nonzero, whole paths are bounded and `from` is ignored.
  int level;

  template <class T>
  SINEW_FN void operator()(Lanes<T> k) const {
    if (level == 0) return boxes.set(k, MovingBox<T>::around(*this, k, spheres, *lays_all ? 0 : from));
    for (int parent = k.first; parent < k.first + kWidth<T>; ++parent) {
      MovingBox<T> box;
      for (int child = 0; child < kTile && parent < size_of(level); child += kWidth<T>)
        box.add(boxes[Lanes<T>{level_start[level - 1] + parent * kTile + child}]);
      boxes.set(level_start[level] + parent, box.around_all_lanes());
    }
  }
};

}  // namespace sinew
