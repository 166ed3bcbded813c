#pragma once

#include "contact/primitives.h"
#include "exec/launch.h"

namespace sinew {

/// A particle's expected path, and how far from it the particle and its radius may reach.
template <class T>
struct Tube {
  static constexpr int kComponents = 8;
  Vec3<T> start;
  T reach;
  Vec3<T> end;
  T body;

  SINEW_FN T& component(int k) { return k < 3 ? start[k] : k == 3 ? reach : k < 7 ? end[k - 4] : body; }

  /// What is left of it from part of the way along.
  SINEW_FN Tube from(float along) const { return {start + (end - start) * along, reach, end, body}; }
};

/// The reach of a tube that meets nothing.
inline constexpr float kNowhere = -1e18F;

/// A box at the start of a path and at its end. Things that move together stay as clear of each other
/// as if they stood still, which one box around the whole path would not do.
template <class T>
struct MovingBox {
  static constexpr int kComponents = 13;
  Bounds<T> start, end;
  T is_new = 0;  ///< Whether a tube in it has been laid since the last search.

  SINEW_FN T& component(int k) {
    Bounds<T>& bounds = k < 6 ? start : end;
    return k == 12 ? is_new : (k % 6 < 3 ? bounds.low : bounds.high)[k % 3];
  }

  static SINEW_FN MovingBox around(const Tube<T>* tubes, int count) {
    MovingBox box;
    for (int k = 0; k < count; ++k) {
      const auto reach = Vec3<T>::all(tubes[k].reach);
      box.add(
          {{tubes[k].start - reach, tubes[k].start + reach}, {tubes[k].end - reach, tubes[k].end + reach}});
    }
    return box;
  }

  SINEW_FN void add(const MovingBox& other) {
    start.add(other.start);
    end.add(other.end);
    is_new = max(is_new, other.is_new);
  }

  SINEW_FN Mask<T> may_meet(const MovingBox<float>& other) const {
    const Vec3<T> above = min(start.low - as<T>(other.start.high), end.low - as<T>(other.end.high));
    const Vec3<T> below = min(as<T>(other.start.low) - start.high, as<T>(other.end.low) - end.high);
    return largest(max(above, below)) < T(0);
  }
};

struct PrimitiveList {
  int count = 0;
  int arity = 0;
  const int* vertices[3]{};  ///< Padded to whole tiles with the last primitive.
  Field<float> is_absent;    ///< It is torn, or still buried.
};

/// Each box of a level holds the next kFanOut of the level below, so the tree needs no links and is
/// never rebuilt, only refitted.
struct BoxTree : PrimitiveList {
  static constexpr int kShift = 2;
  static constexpr int kFanOut = 1 << kShift;
  static constexpr int kMostLevels = 16;
  int top = 0;
  int level_start[kMostLevels + 1]{};  ///< Each at a tile.
  Records<MovingBox<float>> boxes;

  SINEW_FN int size_of(int level) const { return ((count - 1) >> (kShift * level)) + 1; }

  /// Visits, in order, the primitives before `end` whose boxes some lane may meet. The lanes go together.
  /// Those whose own tubes are old look only for new ones.
  template <class T, class Visit>
  SINEW_FN void walk(const MovingBox<T>& box, Mask<T> own_are_new, int end, Visit visit) const {
    for (int level = top, k = 0; k << (kShift * level) < end;) {
      const MovingBox<float> other = boxes[level_start[level] + k];
      const Mask<T> meets = (own_are_new || T(other.is_new) > T(0)) && box.may_meet(other);
      if (any(meets)) {
        if (level > 0) {
          --level;
          k *= kFanOut;
          continue;
        }
        visit(k, meets);
      }
      for (++k; k % kFanOut == 0 && level < top; ++level) k /= kFanOut;
    }
  }
};

struct FitBoxes : BoxTree {
  static constexpr const char* kName = "pairs: fit boxes";
  Records<Tube<float>> tubes;
  const int* is_new;
  float along;
  int level;

  template <class T>
  SINEW_FN void operator()(Lanes<T> k) const {
    boxes.set(Lanes<T>{level_start[level] + k.first}, level == 0 ? around_primitives(k) : around_children(k));
  }

 private:
  /// One child of each lane's box.
  template <class T>
  struct Children {
    int first, last;
    SINEW_FN int operator[](int lane) const { return min(first + kFanOut * lane, last); }
  };

  template <class T>
  SINEW_FN MovingBox<T> around_primitives(Lanes<T> k) const {
    MovingBox<T> box;
    for (int corner = 0; corner < arity; ++corner) {
      const Picks<T> vertex{vertices[corner] + k.first};
      Tube<T> tube = tubes[vertex].from(along);
      tube.reach = select(is_absent[k] > T(0), T(kNowhere), tube.reach);
      box.add(MovingBox<T>::around(&tube, 1));
      box.is_new =
          max(box.is_new, from_lanes<T>([&](int lane) { return static_cast<float>(is_new[vertex[lane]]); }));
    }
    return box;
  }

  template <class T>
  SINEW_FN MovingBox<T> around_children(Lanes<T> k) const {
    const int below = level_start[level - 1];
    MovingBox<T> box;
    for (int child = 0; child < kFanOut; ++child)
      box.add(boxes[Children<T>{below + kFanOut * k.first + child, below + size_of(level - 1) - 1}]);
    return box;
  }
};

}  // namespace sinew
