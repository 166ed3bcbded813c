// Colliders go where their keys say, so two of them can leave cloth less room than it is thick. A barrier
// would answer that with a force that has no bound, and throw the cloth about. So between two such colliders,
// called *jaws*, the barrier gives way.
#pragma once

#include "contact/collider.h"

namespace sinew {

/// Lengths are in the cloth's thickness, which it keeps clear on each side.
namespace jaws {

/// Two colliders, one of which moves, are jaws within this distance, which is room for a few layers.
inline constexpr float kWidest = 10;

/// Jaws compress the barrier to no less than this fraction of its range.
inline constexpr float kLeastGap = 0.7F;

/// The edges and corners of jaws stop acting on cloth that they have thinned to this fraction.
inline constexpr float kThinnest = 0.3F;

}  // namespace jaws

/// The two colliders that are nearest to a point, during one step.
template <class T>
class Jaws {
 public:
  SINEW_FN Jaws(const MovingCollider* colliders, int count, const Vec3<T>& point) {
    for (int k = 0; k < count; ++k) {
      const MovingCollider& collider = colliders[k];
      if (collider.shape.is_blade) continue;
      const Vec3<T> start = collider.start(point);
      const Clearance<T> clearance = collider.shape.clearance(start);
      Jaw next{clearance.distance, as<T>(collider.rotation_before) * clearance.normal, collider.motion(start),
               collider.has_keys ? 1.0F : 0.0F};
      nearest_.keep_nearer(next);
      second_.keep_nearer(next);
    }
  }

  SINEW_FN Mask<T> hold(T thickness) const {
    return nearest_.distance + second_.distance < jaws::kWidest * thickness &&
           nearest_.has_keys + second_.has_keys > T(0);
  }

  /// Whether each jaw moves towards the other's face, unlike a pusher that slides along the floor.
  SINEW_FN Mask<T> close_on(T thickness) const {
    const Vec3<T> relative = nearest_.move - second_.move;
    return hold(thickness) &&
           min(dot(relative, nearest_.normal), -dot(relative, second_.normal)) > 1e-5F * thickness;
  }

  SINEW_FN Mask<T> face_each_other() const { return dot(nearest_.normal, second_.normal) < T(-0.9F); }

  /// The clearance that the point would have halfway between the jaws, after the step.
  SINEW_FN T half_room() const {
    return 0.5F * (nearest_.distance + second_.distance - dot(nearest_.move, nearest_.normal) -
                   dot(second_.move, second_.normal));
  }

 private:
  struct Jaw {
    T distance = 1e15F;
    Vec3<T> normal = Vec3<T>::zero(), move = Vec3<T>::zero();
    T has_keys = 0;

    /// Leaves the farther of the two in `other`.
    SINEW_FN void keep_nearer(Jaw& other) {
      const Mask<T> swaps = other.distance < distance;
      const auto either = [&](const Jaw& a, const Jaw& b) SINEW_INLINE_LAMBDA {
        return Jaw{select(swaps, a.distance, b.distance), select(swaps, a.normal, b.normal),
                   select(swaps, a.move, b.move), select(swaps, a.has_keys, b.has_keys)};
      };
      const Jaw nearer = either(other, *this);
      other = either(*this, other);
      *this = nearer;
    }
  };

  Jaw nearest_, second_;
};

}  // namespace sinew
