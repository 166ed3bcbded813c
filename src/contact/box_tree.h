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
};

/// A box at the start of a path and at its end. Things that move together stay as clear of each other
/// as if they stood still, which one box around the whole path would not do.
template <class T>
struct MovingBox {
  Bounds<T> start, end;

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
  int level_start[kMostLevels + 1]{};
  MovingBox<float>* boxes = nullptr;

  SINEW_FN int size_of(int level) const { return level_start[level + 1] - level_start[level]; }

  /// Visits, in order, the primitives before `end` whose boxes some lane may meet. The lanes go together.
  template <class T, class Visit>
  SINEW_FN void walk(const MovingBox<T>& box, int end, Visit visit) const {
    for (int level = top, k = 0; k << (kShift * level) < end;) {
      const Mask<T> meets = box.may_meet(boxes[level_start[level] + k]);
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
  int level;

  SINEW_FN void operator()(int k) const {
    MovingBox<float> box;
    if (level == 0) {
      const Tube<float> corners[3] = {tubes[vertices[0][k]], tubes[vertices[1][k]], tubes[vertices[2][k]]};
      if (is_absent[k] == 0) box = MovingBox<float>::around(corners, arity);
    } else {
      for (int child = k * kFanOut; child < min((k + 1) * kFanOut, size_of(level - 1)); ++child)
        box.add(boxes[level_start[level - 1] + child]);
    }
    boxes[level_start[level] + k] = box;
  }
};

}  // namespace sinew
