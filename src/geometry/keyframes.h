#pragma once

#include <vector>

#include "math/pose.h"

namespace sinew {

struct Key {
  double time = 0;
  Vec3d translate{};
  Vec3d rotate{};  ///< Degrees.
};

/// An offset from an initial pose: zero at time 0, linear between keys, and held after the last one.
struct Keyframes {
  std::vector<Key> keys;  ///< In order of time.

  Key at(double time) const {
    Key from;
    for (const Key& to : keys) {
      if (time < to.time) {
        const double part = (time - from.time) / (to.time - from.time);
        return {time, from.translate + (to.translate - from.translate) * part,
                from.rotate + (to.rotate - from.rotate) * part};
      }
      from = to;
    }
    return from;
  }

  /// The rotation turns about the pose's own position.
  Pose moved(const Pose& initial, double time) const {
    const Key key = at(time);
    return {rotation_from_degrees(key.rotate) * initial.rotation, initial.position + key.translate};
  }

  /// A bound on the path of a point within `radius` of the pivot.
  double travel(double begin, double end, double radius) const {
    double path = 0;
    Key from = at(begin);
    const auto go_to = [&](const Key& to) {
      const Vec3d turn = to.rotate - from.rotate;
      path += length(to.translate - from.translate) +
              radius * kRadiansPerDegree * (abs(turn.x) + abs(turn.y) + abs(turn.z));
      from = to;
    };
    for (const Key& key : keys) {
      if (begin < key.time && key.time < end) go_to(key);
    }
    go_to(at(end));
    return path;
  }
};

}  // namespace sinew
