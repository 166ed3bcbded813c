// Plastic flow in a thin sheet, both in its plane and in bending.
//
// A sheet yields once it stores the energy that uniaxial tension at the yield stress would (Beltrami's
// criterion). Scaling the elastic strain back to that energy is then the nearest way to the yield surface, so
// the forces are still those of a potential, and a solve can include the flow.
#pragma once

#include "material/material.h"

namespace sinew {

template <class T>
struct SheetFlow {
  Mat3<T> change;  ///< The elastic part of F is F + F · change.
  T strain;        ///< The increment of equivalent plastic strain.
};

/// `strain` is the elastic trial strain: Green's strain in the plane if there were no more flow.
template <class T>
SINEW_FN SheetFlow<T> flow_in_plane(const Material& material, const Sym3<T>& strain, T history) {
  const T mean = 0.5F * (strain.diagonal.x + strain.diagonal.y);
  const T half_gap = 0.5F * (strain.diagonal.x - strain.diagonal.y);
  const T radius = sqrt(square(half_gap) + square(strain.off.z) + 1e-30F);
  const auto extension = [](T green) SINEW_INLINE_LAMBDA {
    return max(2.0F * green / (1.0F + sqrt(max(1.0F + 2.0F * green, T(0)))), T(kFlat - 1));
  };
  const T first = extension(mean + radius);
  const T second = extension(mean - radius);
  const T equivalent = sqrt((material.stabiliser * (square(first) + square(second)) +
                             material.at_rest.lambda * square(first + second)) /
                            material.plasticity.modulus);
  const T excess = material.plasticity.excess_of(equivalent, history);
  const T part = excess / (equivalent + kTiny);

  const T along = -part * first / (1.0F + first);
  const T across = -part * second / (1.0F + second);
  const T middle = 0.5F * (along + across);
  const T lean = 0.5F * (along - across) / radius;
  const T shear = lean * strain.off.z;
  return {{{middle + lean * half_gap, shear, 0}, {shear, middle - lean * half_gap, 0}, Vec3<T>::zero()},
          excess};
}

template <class T>
struct Crease {
  T part;    ///< How much of the elastic curvature becomes plastic, from 0 to 1.
  T strain;  ///< The increment of the equivalent plastic strain of bending.
};

/// A plate has yielded right through at a moment of σ t² / 4, which is a curvature of 3 σ / (E t).
template <class T>
SINEW_FN Crease<T> flow_in_bending(const Material& material, T curvature, T history) {
  const T equivalent = curvature * (material.thickness / 3);
  const T excess = material.plasticity.excess_of(equivalent, history);
  return {excess / (equivalent + kTiny), excess};
}

}  // namespace sinew
