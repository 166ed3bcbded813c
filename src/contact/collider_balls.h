#pragma once

#include "contact/barrier.h"
#include "contact/collider.h"
#include "contact/contact_inertia.h"
#include "contact/jaws.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// The barrier between convex colliders and a ball around each particle. Cloth touches by these balls. A
/// solid touches by its surfels, and its balls are a backstop beneath those.
struct ColliderBalls {
  /// The part of a particle's radius that no collider gets past.
  static constexpr float kCore = 0.1F;

  /// The least range of the barrier on a solid's ball, in spacings. Small balls would otherwise be hard to
  /// solve for.
  static constexpr float kBallRange = 0.3F;

  Particles particles;
  State state;
  const MovingCollider* colliders = nullptr;
  int collider_count = 0;
  ContactInertia inertia;

  Field<float> room;  ///< How far a particle can move in this step before it may touch anything.

  /// An overlap that the scene began with. Contact ignores it, and it shrinks from step to step.
  Field<float> overlap;
  /// The part of `overlap` that this step ignores. It shrinks within a step and not between steps, or a short
  /// step would start with energy in the barrier and throw a hard body off.
  Field<float> ignored;
  Field<float> yielded;  ///< The part of `ignored` that is due to closing jaws, in radii. See jaws.h.

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

  /// Returns the distance at which the barrier starts. Cloth's vertices stand off from a curved collider by
  /// as much as the triangles dip between them. Resting on the triangles instead would rock, because where
  /// those touch shifts with the slightest tilt.
  template <class T>
  SINEW_FN T reach(Lanes<T> i, const MovingCollider& collider) const {
    const BodyConstants& body = particles.body(i);
    if (!body.is_cloth && collider.shape.is_blade) return max(particles.radius[i], T(0.3F * body.spacing));
    if (!body.is_cloth) return max(particles.radius[i] * kBackstop, T(body.least_radius));
    if (collider.shape.radius == 0) return particles.radius[i];
    const float dip = body.spacing * min(0.4F * body.spacing / collider.shape.radius, 0.2F);
    return select(particles.radius[i] > T(0), particles.radius[i] + dip, T(0));
  }

  /// The stiffness of contact. It is higher for cloth, which has only a short activation distance to stop in.
  template <class T>
  SINEW_FN T contact_stiffness(Lanes<T> i) const {
    return particles.body(i).is_cloth ? particles.contact_stiffness(i, inertia.cloth) * 4.0F
                                      : particles.contact_stiffness(i, inertia.solid);
  }

  template <class T>
  SINEW_FN bool may_touch(Lanes<T> i, const Vec3<T>& move) const {
    return any(squared_length(move) + kTiny > square(room[i]));
  }

  /// Calls `visit(friction, the collider's move, normal, barrier)` for each of these colliders that the balls
  /// touch.
  template <class T, class Visit>
  SINEW_FN void for_each_ball_touch(Lanes<T> i, const Vec3<T>& move, int first, int end_of_colliders,
                                    Visit visit) const {
    if (!may_touch(i, move)) return;
    // A stiff body rests on a gap that is finer than a float resolves. So the distance is measured from the
    // position rounded to a grid, which small moves do not change, and the remainder is added along the
    // normal.
    const Vec3<T> position = state.position[i];
    const Vec3<T> near = shortened(position + move, particles.radius[i]);
    const Vec3<T> beyond = ((position - near) + move) + state.position_low[i];
    for (int k = first; k < end_of_colliders; ++k) {
      const MovingCollider& collider = colliders[k];
      const T radius = reach(i, collider);
      const Vec3<T> end = collider.end(near, Vec3<T>::zero());
      Clearance<T> plane =
          collider.shape.obstacle(collider.start(position), end, kCore * particles.radius[i]);
      if (const Mask<T> has_yielded = yielded[i] > T(0); any(has_yielded)) {
        // A particle that has yielded to jaws can be so near an edge that the normal turns too fast for a
        // solve to follow. It keeps the normal from the start of the step.
        const Clearance<T> first = collider.shape.clearance(collider.start(position));
        plane = {select(has_yielded, first.distance + dot(first.normal, end - collider.start(position)),
                        plane.distance),
                 select(has_yielded, first.normal, plane.normal)};
      }
      const Vec3<T> n = as<T>(collider.rotation) * plane.normal;
      const T depth = (radius - plane.distance) - dot(n, beyond);
      if (!any(depth > T(0))) continue;
      // A blade slips in between particles, and parts them only a little, and by degrees.
      const T forgiven =
          collider.shape.is_blade
              ? radius - min(0.4F * radius,
                             collider.shape.clearance(collider.start(position)).distance + 0.1F * radius)
              : ignored[i];
      const BodyConstants& body = particles.body(i);
      const T range =
          body.is_cloth || collider.shape.is_blade ? radius : max(radius, T(kBallRange * body.spacing));
      const Vec3<T> motion = collider.motion(end - plane.normal * plane.distance);
      const Mask<T> has_ball = particles.radius[i] > T(0);
      const T gap = select(has_ball, 1.0F - (depth - forgiven) / range, T(1));
      Barrier<T> b = barrier(gap);
      if (body.is_cloth && !collider.shape.is_blade && any(gap < T(kInnerGap)))
        b = b + inner_barrier(i, gap, collider.shape.clearance(collider.start(position)).distance + forgiven,
                              range);
      if (body.is_cloth && inertia.braking > 0)
        b = b + brake_at(i, gap, select(has_ball, gap - dot(n, move - motion) / range, T(1)));
      visit(T(sqrt(collider.friction * body.friction)), motion, n,
            Barrier<T>{b.push * range * contact_stiffness(i), b.stiffness * contact_stiffness(i)});
    }
  }

 private:
  /// Below this gap the barrier is only a spring, and cloth's inner_barrier() takes over.
  static constexpr float kInnerGap = 0.5F;

  /// A second barrier, which gets ever steeper towards the core, so that it bears any load. Without it, a
  /// solid would press cloth into the core, and ProjectMoves would then push that cloth through the solid.
  /// `start` is the distance from the collider when the step began.
  template <class T>
  SINEW_FN Barrier<T> inner_barrier(Lanes<T> i, T gap, T start, T range) const {
    const T per_range = 1.0F / (range + kTiny);
    const T core = kCore * particles.radius[i] * per_range;
    const T per_width = 1.0F / (kInnerGap - core);
    const Barrier<T> b = barrier((gap - core) * per_width, knee_for((start * per_range - core) * per_width));
    return {b.push, b.stiffness * per_width};
  }

  /// The brake on cloth that goes from one gap to another. Unlike the barrier, it gets ever steeper towards
  /// the core, because cloth that was pushed out of that after the solve would cross the layers above it.
  template <class T>
  SINEW_FN Barrier<T> brake_at(Lanes<T> i, T gap, T start) const {
    const auto over_core = [](T whole) { return (whole - kCore) * (1 / (1 - kCore)); };
    const T knee = knee_for(over_core(start));
    return brake(barrier(over_core(gap), knee), barrier(over_core(start), knee),
                 inertia.braking_of(particles, i));
  }
};

}  // namespace sinew
