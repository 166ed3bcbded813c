#pragma once

#include "math/lanes.h"
#include "sinew/matrices.h"

namespace sinew {

template <class T>
struct Lame {
  T mu, lambda;
};

inline Lame<float> lame_from(double young, double poisson) {
  return {static_cast<float>(young / (2 * (1 + poisson))),
          static_cast<float>(young * poisson / ((1 + poisson) * (1 - 2 * poisson)))};
}

/// An isotropic law's energy and stress at three principal stretches.
template <class T>
struct Response {
  T energy;         ///< Per unit rest volume.
  Vec3<T> stress;   ///< Its gradient: the principal values of the first Piola–Kirchhoff stress.
  Lame<T> tangent;  ///< A linear material about as stiff as the stiffest direction here. It affects only
                    ///< convergence.
};

/// Below this stretch a material counts as flattened.
inline constexpr float kFlat = 0.2F;

/// Adds a stress that pushes a flattened or inverted particle back. A mirror image has the same lengths, so
/// without this, bonds and fibres would be at rest inside out.
template <class T>
SINEW_FN void add_inversion_force(float modulus, const Vec3<T>& sigma, Response<T>& response) {
  const Vec3<T> lack = max(Vec3<T>::all(kFlat) - sigma, Vec3<T>::zero());
  response.energy += modulus * squared_length(lack);
  response.stress -= lack * (2 * modulus);
  response.tangent.mu += select(largest(lack) > T(0), T(2 * modulus), T(0));
}

/// True if a stretch may be below kFlat, from det F and F : F.
template <class T>
SINEW_FN bool may_be_flat(T volume, T squares) {
  return any(volume < 0.5F * kFlat * squares + kTiny);
}

/// A material's energy and stress at a deformation gradient.
template <class T>
struct Stress {
  T energy;
  Mat3<T> piola;  ///< The first Piola–Kirchhoff stress, ∂ψ/∂F.
  T work;         ///< Stress times strain: near twice the energy, without its cancellation in small strain.
  Lame<T> tangent;
};

template <class T>
SINEW_FN Stress<T> select(Mask<T> mask, const Stress<T>& yes, const Stress<T>& no) {
  return {select(mask, yes.energy, no.energy),
          select(mask, yes.piola, no.piola),
          select(mask, yes.work, no.work),
          {select(mask, yes.tangent.mu, no.tangent.mu), select(mask, yes.tangent.lambda, no.tangent.lambda)}};
}

}  // namespace sinew
