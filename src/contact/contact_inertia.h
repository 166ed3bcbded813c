#pragma once

#include "contact/pair_list.h"

namespace sinew {

/// The inertias, per unit mass, that contact is scaled to in one step. See Particles::contact_stiffness().
struct ContactInertia {
  float solid = 0;
  float cloth = 0;    ///< For a contact that has cloth on either side.
  float braking = 0;  ///< What such a contact adds to that as a brake(), in an impact.

  template <class T>
  struct Stiffness {
    T whole;
    T braking;  ///< As a multiple of `whole`.
  };

  /// The brake on cloth's particles, as a multiple of their stiffness.
  template <class T>
  SINEW_FN T braking_of(const Particles& particles, Lanes<T> i) const {
    return particles.contact_mass[i] * braking / (particles.contact_stiffness(i, cloth) + kTiny);
  }

  /// A pair is as stiff as its softer side.
  template <class T>
  SINEW_FN Stiffness<T> of_pair(const Particles& particles, const PairTile<T>& pair) const {
    const auto softer = [&](float inertia) SINEW_INLINE_LAMBDA {
      return min(particles.contact_stiffness(pair.vertex[0], inertia),
                 particles.contact_stiffness(pair.vertex[3], inertia));
    };
    const T of_cloth = softer(cloth);
    if (solid == cloth && braking == 0) return {of_cloth, 0};
    const Mask<T> has_cloth = pair.has_cloth(particles);
    return {select(has_cloth, of_cloth, softer(solid)),
            select(has_cloth, softer(cloth + braking) / (of_cloth + kTiny) - 1.0F, T(0))};
  }
};

}  // namespace sinew
