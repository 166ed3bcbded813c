// What convex colliders do before and after a solve. Their forces within it are in collider_contact.h.
#pragma once

#include "contact/collider_contact.h"

namespace sinew {

struct MeasureClearance : ColliderContact {
  static constexpr const char* kName = "collider room";
  static constexpr StepStage kStage = StepStage::contact;
  float easing;  ///< See Colliders::begin_step().

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Vec3<T> position = state.position[i];
    T nearest = 1e15F;
    T distance = 1e15F;

    for (int k = 0; k < collider_count; ++k) {
      const MovingCollider& collider = colliders[k];
      const Vec3<T> start = collider.start(position);
      const T own = collider.shape.clearance(start).distance;
      distance = min(distance, own);
      nearest =
          min(nearest, own - reach(i, collider) - length(collider.end(position, Vec3<T>::zero()) - start));
    }
    room.set(i, max(nearest, T(0)));
    const T radius = particles.radius[i];
    ignored.set(i, clamp((1 - 0.1F * easing) * radius - distance, 0, overlap[i]));
    yielded.set(i, T(0));
    if (!particles.body(i).is_cloth || collider_count < 2 || !any(distance < 2.0F * radius)) return;

    const Jaws<T> around(colliders, collider_count, position);
    const T most = select(around.close_on(radius), T(1e15F), overlap[i]);
    const T given =
        select(around.hold(radius),
               clamp(jaws::kLeastGap * radius - min(distance, around.half_room()), 0, most), T(0));
    // At the rim of the jaws, the two barriers would squeeze the particle out sideways, so both are switched
    // off.
    ignored.set(i, select(given > T(0), select(around.face_each_other(), given, given + radius), ignored[i]));
    yielded.set(i, given / (radius + kTiny));
  }
};

/// Cuts back any move that would take a particle's centre into or through a collider, whether or
/// not the step converged.
struct ProjectMoves : ColliderContact {
  static constexpr const char* kName = "project";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> moves;
  Field<float> is_free, disturbed;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const Vec3<T> position = state.position[i];
    const T radius = particles.radius[i];
    const Vec3<T> wanted = moves[i];
    if (!may_touch(i, wanted)) return;
    Vec3<T> move = wanted;
    constexpr int kRounds = 8;
    T left = push_out(position, radius, move);
    for (int round = 1; round < kRounds && any(left > 0.01F * kCore * radius); ++round)
      left = push_out(position, radius, move);
    const Mask<T> is_wedged = left > 0.01F * kCore * radius;
    if (any(is_wedged)) {
      // Staying put is safe unless colliders are closing in on the particle.
      auto stay = Vec3<T>::zero();
      move = select(is_wedged && push_out(position, radius, stay) < left, stay, move);
    }
    // A particle that has no room left between jaws is not projected, and may enter them.
    move = select(is_free[i] > T(0) && yielded[i] < T(jaws::kLeastGap - 3 * kCore), move, wanted);
    moves.set(i, move);

    disturbed.set(i, select(squared_length(move - wanted) > T(0), T(kHeld), disturbed[i]));
  }

 private:
  /// Returns the largest correction. A particle that starts too deep is only kept from going deeper.
  template <class T>
  SINEW_FN T push_out(const Vec3<T>& position, T radius, Vec3<T>& move) const {
    T largest = 0;
    for (int k = 0; k < collider_count; ++k) {
      const MovingCollider& collider = colliders[k];
      const Vec3<T> start = collider.start(position);
      const T before = collider.shape.clearance(start).distance;
      const T level = select(before > 0.5F * kCore * radius, kCore * radius, before);
      const Clearance<T> plane = collider.shape.obstacle(start, collider.end(position, move), level);
      const T lack = max(level - plane.distance, T(0));
      move += as<T>(collider.rotation) * plane.normal * lack;
      largest = max(largest, lack);
    }
    return largest;
  }
};

/// Carries the contact's memory over to the next step.
struct RememberContact : ColliderContact {
  static constexpr const char* kName = "collider grip";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> moves;
  Field<float> disturbed;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    grip.set(i, friction(i, moves[i], settled_swings).force);
    if (i.first < particles.solid_end) remember_depths(i);
    disturbed.set(i, select(pressure[i] > T(0), T(kHeld), disturbed[i]));
    if (!any(overlap[i] + ignored[i] > T(0))) return;
    T distance = 1e30F;
    for (int k = 0; k < collider_count; ++k) {
      distance =
          min(distance, colliders[k].shape.clearance(colliders[k].end(state.position[i], moves[i])).distance);
    }
    overlap.set(i, clamp(particles.radius[i] - distance, 0, ignored[i]));
  }

 private:
  template <class T>
  SINEW_FN void remember_depths(Lanes<T> i) const {
    pressed.set(i, from_lanes<T>([&](int lane) { return take_float(pair_depths + i.first + lane); }));
    if (collider_count == 0) return;
    auto depths = Sym3<T>::zero();
    for (int k = 0; k < 2 && has_bearings(i); ++k) {
      const Bearing<T> bearing = bearings[k][i];
      depths += outer(bearing.normal) *
                max(bearing.depth - dot(bearing.normal, moves[i] + settled_swings[k][i]), T(0));
    }
    const T stiffness = grip_stiffness(i);
    borne.set(i, depths);
    // A spring that got softer and kept its force would have gained energy.
    grip.set(i, grip[i] * min(grip_stiffness(i) / (stiffness + kTiny), T(1)));
  }
};

}  // namespace sinew
