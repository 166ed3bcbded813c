// The particles as kernels see them. Each body fills whole tiles, and the padding has no volume.
#pragma once

#include "exec/field.h"
#include "material/material.h"

namespace sinew {

struct BodyConstants {
  Material material;
  int first, end;
  float spacing;
  float friction;
  Mat3f rest_rotation;

  /// What a particle is about as stiff as, with inertia weighing `inertia` per unit mass. Contact is
  /// scaled to it, which makes it firm without making the step harder to solve.
  SINEW_FN float firmness(float inertia) const {
    return spacing *
           (2 * material.stiffness_of(material.at_rest) + material.density * spacing * spacing * inertia);
  }
};

/// What does not change as time passes.
struct Particles {
  int count = 0;
  int body_count = 0;
  const int* body_of_tile = nullptr;
  const BodyConstants* bodies = nullptr;
  Field<float> volume;
  Field<float> radius;  ///< Of the ball around it that stands for the surface in contact.

  template <class T>
  SINEW_FN const BodyConstants& body(Lanes<T> i) const {
    return bodies[body_of_tile[i.tile()]];
  }
  template <class T>
  SINEW_FN T mass(Lanes<T> i) const {
    return volume[i] * body(i).material.density;
  }
};

/// What a step reads, and overwrites only once it has succeeded.
struct State {
  /// A position is the sum of two floats. With one, a small move would be lost against it, and a
  /// stiff body's strain would be mostly rounding.
  Records<Vec3f> position, position_low;
  Field<Vec3f> velocity;
  Field<Vec3f> last_move, last_kick;  ///< How the last step changed position and velocity.

  template <class T, class Other>
  SINEW_FN Vec3<T> offset(Lanes<T> from, const Other& to) const {
    return (position[to] - position[from]) + (position_low[to] - position_low[from]);
  }
};

/// What a sweep finds out about the body's own forces.
struct InternalForces {
  Field<Vec3f> force;
  Field<float> stiffness;  ///< The diagonal A of the semi-implicit split, which bounds the true stiffness.
  Field<float> work;       ///< About twice the particle's elastic energy.
};

}  // namespace sinew
