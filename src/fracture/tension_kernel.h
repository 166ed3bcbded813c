#pragma once

#include "exec/launch.h"
#include "math/svd.h"
#include "model/particles.h"

namespace sinew {

/// The tension in a particle along some direction. It is negative under compression.
template <class T>
struct Tension {
  static constexpr int kComponents = 3;
  T stress;  ///< Force over the area at rest.
  T work;    ///< Half of the stress times the strain in that direction.
  T alert;   ///< Above 1 where a crack may start or run, and the host has to look.

  SINEW_FN T& component(int k) { return k == 0 ? stress : k == 1 ? work : alert; }
};

/// The unit eigenvector of the highest eigenvalue. A matrix of zeros gives any.
template <class T>
SINEW_FN Vec3<T> greatest_direction(const Sym3<T>& stress) {
  const T size = sqrt(contract(stress.full(), stress.full()) + kTiny);
  return signed_svd((stress * (1.0F / size) + Sym3<T>::identity()).full()).v.x;
}

/// Mandel's stress Fᵀ P does not turn with the body, and its principal directions are in the rest shape.
template <class T>
SINEW_FN Sym3<T> mandel_stress(const Stressed<T>& own) {
  return symmetric_part(transposed(own.f) * own.piola);
}

/// Returns the tension along a unit vector of the rest shape.
template <class T>
SINEW_FN Tension<T> tension_along(const Stressed<T>& own, const Vec3<T>& direction) {
  const Vec3<T> drawn = own.f * direction;
  const T stress = dot(normalized(drawn), own.piola * direction);
  return {stress, 0.5F * stress * max((length(drawn) - 1.0F) * copysign(T(1), stress), T(0)), 0};
}

/// Finds each particle's greatest Tension.
struct FindTensions {
  static constexpr const char* kName = "tensions";
  static constexpr StepStage kStage = StepStage::other;
  Particles particles;
  Field<float> inverse_stress, inverse_work;  ///< One over what raises an alert. Zero if nothing does.
  Field<Tension<float>> tensions;
  Sums<float, 1>* alerts;
  Records<Stressed<float>> stressed;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> i) const {
    const Stressed<T> own = stressed[i];
    Tension<T> tension = tension_along(own, greatest_direction(mandel_stress(own)));
    tension.alert = max(tension.stress * inverse_stress[i], tension.work * inverse_work[i]);
    tensions.set(i, tension);
    return {select(tension.alert > T(1), T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const { *alerts = sums; }
};

}  // namespace sinew
