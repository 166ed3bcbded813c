#pragma once

#include "contact/barrier.h"
#include "contact/collider.h"
#include "contact/friction.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// Contact between particles and convex colliders during one step.
struct ColliderContact {
  /// The part of a particle's radius that no collider gets past.
  static constexpr float kCore = 0.1F;

  Particles particles;
  State state;
  const MovingCollider* colliders = nullptr;
  int collider_count = 0;
  float inertia = 0;  ///< Per unit mass, in this step.

  Field<float> room;  ///< How far a particle can move in this step before it may touch anything.

  // Carried from step to step.
  Field<Vec3f> grip;  ///< The friction at the end of the last step.
  Field<float>
      overlap;  ///< An overlap that the scene began with. It is ignored, and shrinks little by little.

  /// What is ignored of it in this step. It shrinks within a step, and not between two, or a short one would
  /// start with energy in the barrier and throw a hard body off.
  Field<float> ignored;

  // Friction acts against the collider that presses hardest. These are fixed along each search
  // direction, so that the search is for the minimum of an energy.
  Field<float> pressure, friction_limit;
  Field<Vec3f> normal, surface_move;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

  /// The force on particles that have moved by `move`, under the present friction limits.
  template <class T>
  SINEW_FN Vec3<T> force(Lanes<T> i, const Vec3<T>& move) const {
    auto total = Vec3<T>::zero();
    for_each_touch(i, move,
                   [&](const MovingCollider&, const Vec3<T>&, const Vec3<T>& n, const Barrier<T>& b) {
                     total += n * b.push;
                   });
    if (any(friction_limit[i] > T(0))) total += friction(i, move).force;
    return total;
  }

  /// Brings the friction limits up to date, and returns the force with its stiffness.
  template <class T>
  SINEW_FN Support<T> settle(Lanes<T> i, const Vec3<T>& move) const {
    Support<T> support;
    T hardest = 0;
    T limit = 0;
    for_each_touch(
        i, move,
        [&](const MovingCollider& collider, const Vec3<T>& local, const Vec3<T>& n, const Barrier<T>& b) {
          support.force += n * b.push;
          support.stiffness += outer(n) * b.stiffness;
          limit += b.push * sqrt(collider.friction * particles.body(i).friction);
          normal.set(i, select(b.push > hardest, n, normal[i]));
          surface_move.set(i, select(b.push > hardest, collider.motion(local), surface_move[i]));
          hardest = max(hardest, b.push);
        });
    pressure.set(i, hardest);
    friction_limit.set(i, limit);
    if (!any(limit > T(0))) return support;
    const Support<T> rubbing = friction(i, move);
    return {support.force + rubbing.force, support.stiffness + rubbing.stiffness};
  }

  template <class T>
  SINEW_FN Support<T> friction(Lanes<T> i, const Vec3<T>& move) const {
    return coulomb_spring(grip[i], move - surface_move[i], normal[i], firmness(i), friction_limit[i]);
  }

  /// A shell's vertices stand off from a sphere by as much as its triangles dip between them. Resting on
  /// the triangles instead would rock, because where those touch shifts with the slightest tilt.
  template <class T>
  SINEW_FN T reach(Lanes<T> i, const MovingCollider& collider) const {
    const BodyConstants& body = particles.body(i);
    if (!body.has_shell || collider.shape.radius == 0) return particles.radius[i];
    const float dip = body.spacing * min(0.4F * body.spacing / collider.shape.radius, 0.2F);
    return select(particles.radius[i] > T(0), particles.radius[i] + dip, T(0));
  }

  /// The stiffness of contact. It is higher for cloth, which has only a short activation distance to stop in.
  template <class T>
  SINEW_FN T firmness(Lanes<T> i) const {
    return particles.firmness(i, inertia) * (particles.body(i).is_cloth ? 4.0F : 1.0F);
  }

  template <class T>
  SINEW_FN bool may_touch(Lanes<T> i, const Vec3<T>& move) const {
    return any(squared_length(move) + kTiny > square(room[i]));
  }

 private:
  template <class T, class Visit>
  SINEW_FN void for_each_touch(Lanes<T> i, const Vec3<T>& move, Visit visit) const {
    if (!may_touch(i, move)) return;
    // A stiff body rests on a gap that is finer than rounding. So the surface is looked for from a point of a
    // grid, which small moves do not change, and they count along its normal.
    const Vec3<T> position = state.position[i];
    const Vec3<T> near = shortened(position + move, particles.radius[i]);
    const Vec3<T> beyond = ((position - near) + move) + state.position_low[i];
    for (int k = 0; k < collider_count; ++k) {
      const MovingCollider& collider = colliders[k];
      const T radius = reach(i, collider);
      const Vec3<T> end = collider.end(near, Vec3<T>::zero());
      const Clearance<T> plane =
          collider.shape.obstacle(collider.start(position), end, kCore * particles.radius[i]);
      const Vec3<T> n = as<T>(collider.rotation) * plane.normal;
      const T depth = (radius - plane.distance) - dot(n, beyond);
      if (!any(depth > T(0))) continue;
      // A blade slips in between particles, and parts them only a little, and by degrees.
      const T forgiven = collider.shape.is_blade
                             ? radius - min(0.4F * radius, abs(collider.start(position).y) + 0.1F * radius)
                             : ignored[i];
      const Barrier<T> b = barrier(select(radius > T(0), 1.0F - (depth - forgiven) / radius, T(1)));

      visit(collider, end - plane.normal * plane.distance, n,
            Barrier<T>{b.push * radius * firmness(i), b.stiffness * firmness(i)});
    }
  }
};

struct MeasureRoom : ColliderContact {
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
    ignored.set(i, clamp((1 - 0.1F * easing) * particles.radius[i] - distance, 0, overlap[i]));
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
    move = select(is_free[i] > T(0), move, wanted);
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
    grip.set(i, friction(i, moves[i]).force);
    disturbed.set(i, select(pressure[i] > T(0), T(kHeld), disturbed[i]));
    if (!any(overlap[i] > T(0))) return;
    T distance = 1e30F;
    for (int k = 0; k < collider_count; ++k) {
      distance =
          min(distance, colliders[k].shape.clearance(colliders[k].end(state.position[i], moves[i])).distance);
    }
    overlap.set(i, clamp(particles.radius[i] - distance, 0, ignored[i]));
  }
};

/// Particles stand for the surface only roughly, so the drawn one is laid back on any collider it dips into.
struct LiftVertices {
  static constexpr const char* kName = "lift skin";
  static constexpr StepStage kStage = StepStage::other;
  const MovingCollider* colliders;
  int collider_count;
  Field<Vec3f> vertices;

  template <class T>
  SINEW_FN void operator()(Lanes<T> v) const {
    Vec3<T> vertex = vertices[v];
    for (int k = 0; k < collider_count; ++k) {
      const Clearance<T> clearance = colliders[k].shape.clearance(colliders[k].end(vertex, Vec3<T>::zero()));
      vertex -= as<T>(colliders[k].rotation) * clearance.normal * min(clearance.distance, T(0));
    }
    vertices.set(v, vertex);
  }
};

}  // namespace sinew
