#pragma once

#include "contact/touch.h"

namespace sinew {

/// Where a solid bears on one triangle of coarse cloth. See TriangleTouch::kFineSize.
///
/// A touch is at one point in a solve. A triangle is so light that it tips away from that point, so the next
/// solve would touch at its other end, and it would rock for ever. The seat therefore follows the point of
/// touch by degrees. It also learns how fast that point drifts (an alpha-beta filter), because a seat that
/// trailed behind a rolling ball would drive it on.
template <class T>
struct Seat {
  static constexpr int kComponents = 6;
  Vec3<T> point;  ///< Relative to the particle. It is zero if there is no seat.
  Vec3<T> drift;  ///< How far it moves in a step.

  SINEW_FN T& component(int k) { return k < 3 ? point[k] : drift[k - 3]; }

  /// Moves a touch to where the seat follows it, and returns the seat to remember. `bore_load` tells whether
  /// the touch pressed in the last step. A step may find a touch many times, but only the first
  /// `is_new_step`.
  SINEW_FN Seat steady(Touch<T>& touch, Mask<T> bore_load, bool is_new_step) const {
    const Mask<T> holds = bore_load && squared_length(point) > T(0);
    const Vec3<T> expected = is_new_step ? point + drift : point;
    const Vec3<T> surprise = select(holds, touch.point - expected, Vec3<T>::zero());
    const Vec3<T> back = surprise * (kFollowing - 1);
    touch.point += back;
    touch.depth -= dot(normalized(touch.normal), back);
    if (!is_new_step) return {select(holds, point, touch.point), select(holds, drift, Vec3<T>::zero())};
    return {touch.point, select(holds, drift + surprise * kLearning, Vec3<T>::zero())};
  }

 private:
  /// These parts of the way from the expected point to the true one are added to `point` and to `drift`.
  static constexpr float kFollowing = 0.3F;
  static constexpr float kLearning = 0.03F;
};

}  // namespace sinew
