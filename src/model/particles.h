// The particles as kernels see them. Each body fills whole tiles, and the padding has no volume.
#pragma once

#include "exec/field.h"
#include "material/material.h"
#include "math/two_floats.h"

namespace sinew {

struct BodyConstants {
  const Material* materials;  ///< For each region.
  int region_count;
  int first, end;
  float spacing;
  float friction;
  float damping;
  /// A solid counts as hard in steps longer than this, which resolve none of its vibrations.
  float hard_step;
  /// A solid's ball is no smaller than this against cloth or a collider, so that it holds the particle's
  /// centre clear when a load presses the surface in.
  float least_radius;
  Mat3f rest_rotation;
  bool is_cloth, has_shell, has_self_contact, is_plastic;
  bool has_pieces;   ///< It has lost bonds, or started in several parts.
  bool is_idle;      ///< See World::set_idle().
  bool is_settling;  ///< See SleepTracker::SleepState.
  bool is_mesh_collider;

  /// Calls `visit(material, lanes)` for each region that some lane is in.
  template <class T, class Visit>
  SINEW_FN void for_each_material(T region, Visit visit) const {
    for (int k = 0; k < region_count; ++k) {
      const Mask<T> lanes = is_region(region, k);
      if (any(lanes)) visit(materials[k], lanes);
    }
  }

  template <class T>
  static SINEW_FN Mask<T> is_region(T region, int k) {
    return abs(region - static_cast<float>(k)) < T(0.5F);
  }
};

/// Tells which bodies are idle. While none is, `bodies` is null and has() reads no memory.
struct IdleBodies {
  const BodyConstants* bodies = nullptr;

  SINEW_FN bool has(int body) const { return bodies != nullptr && bodies[body].is_idle; }
};

/// The particles' properties, apart from their motion. Solids come first, then cloth, then colliders.
struct Particles {
  int solid_end = 0;
  int cloth_end = 0;
  int count = 0;
  int body_count = 0;  ///< Without the colliders.
  const int* body_of_tile = nullptr;
  const BodyConstants* bodies = nullptr;
  Field<float> volume;
  Field<float> density;
  Field<float> region;
  Field<float> contact_spring, contact_mass;  ///< The two parts of contact_stiffness().
  Field<float> radius;  ///< The radius of the ball that stands for the surface in contact.

  template <class T>
  SINEW_FN const BodyConstants& body(Lanes<T> i) const {
    return bodies[body_of_tile[i.tile()]];
  }
  template <class T>
  SINEW_FN T mass(Lanes<T> i) const {
    return volume[i] * density[i];
  }

  /// An estimate of a particle's own stiffness in N/m, given the step's inertia per unit mass. Contact is
  /// scaled to this, which makes it firm without making the step harder to solve.
  template <class Index>
  SINEW_FN auto contact_stiffness(Index i, float inertia) const {
    return contact_spring[i] + contact_mass[i] * inertia;
  }
};

/// The particles' motion. A step reads it, and overwrites it only once the step has succeeded.
struct State {
  /// A position is the sum of two floats. With one, a small move would be lost against it, and a
  /// stiff body's strain would be mostly rounding.
  Records<Vec3f> position, position_low;
  Records<Vec3f> velocity;
  Field<Vec3f> last_move, last_kick;  ///< How the last step changed position and velocity.

  template <class T>
  SINEW_FN void kick(Lanes<T> i, const Vec3<T>& change) const {
    velocity.set(i, velocity[i] + change);
    last_kick.set(i, last_kick[i] + change);
  }

  template <class T, class Other>
  SINEW_FN Vec3<T> offset(Lanes<T> from, const Other& to) const {
    return (position[to] - position[from]) + (position_low[to] - position_low[from]);
  }

  template <class T, class From, class To>
  SINEW_FN TwoFloats<Vec3<T>> exact_offset(const From& from, const To& to) const {
    return exact_difference<Vec3<T>>({position[to], position_low[to]}, {position[from], position_low[from]});
  }
};

/// Values of the `disturbed` field, which is zero for a particle that only gravity and its own bonds act on.
inline constexpr float kTouched = 1;  ///< Free particles press on it.
inline constexpr float kHeld = 2;     ///< A pin, a collider or a load acts on it.

/// The forces between particles and their stiffness, as a sweep computes them.
struct InternalForces {
  Field<Vec3f> force;
  Field<float> stiffness;  ///< The diagonal A of the semi-implicit split, which bounds the true stiffness.
  Field<Sym3f> yielding;   ///< For cloth, how much less stiff it is across its plane.
  Field<Sym3f> pair_stiffness;  ///< The stiffness of contact, while any pair is active.
  Field<Sym3f> tie_stiffness;   ///< The stiffness of seams and attachments, allocated only if there are any.
  Field<float> work;            ///< About twice the particle's elastic energy.
};

/// A particle's deformation and stress after a move, measured from its rest shape before any plastic flow.
template <class T>
struct Stressed {
  static constexpr int kComponents = 19;
  Mat3<T> f;      ///< On cloth, F maps the rest normal to zero.
  Mat3<T> piola;  ///< The first Piola–Kirchhoff stress.
  T work;         ///< The elastic energy plus the plastic work, per unit volume.

  SINEW_FN T& component(int k) { return k < 9 ? f.component(k) : k < 18 ? piola.component(k - 9) : work; }
};

/// Quantities derived from the present state by Elasticity::measure(), for reports, the skin, the test for
/// sleep and the MPM solver's start.
struct Measurements {
  Field<float> energy;      ///< The elastic energy.
  Field<float> dilatation;  ///< The mean stretch of the particle's bonds (Xu et al., eq. 14).
  Field<Sym3f> stress;      ///< Cauchy stress, in world space.
  Records<Mat3f> frame;     ///< A solid's F, made whole where the family is flat.
};

}  // namespace sinew
