#pragma once

#include "math/mat.h"

namespace sinew {

template <class T>
struct Lame {
  T mu, lambda;
};

inline Lame<float> lame_from(double young, double poisson) {
  return {static_cast<float>(young / (2 * (1 + poisson))),
          static_cast<float>(young * poisson / ((1 + poisson) * (1 - 2 * poisson)))};
}

/// What an isotropic law says about three principal stretches.
template <class T>
struct Response {
  T energy;         ///< Per unit rest volume.
  Vec3<T> stress;   ///< Its gradient: the principal values of the first Piola–Kirchhoff stress.
  Lame<T> tangent;  ///< A linear material about as stiff as the stiffest direction here. It affects only
                    ///< convergence.
};

/// What a material says about a deformation gradient.
template <class T>
struct Stress {
  T energy;
  Mat3<T> piola;  ///< The first Piola–Kirchhoff stress, ∂ψ/∂F.
  T work;         ///< Stress times strain: near twice the energy, without its cancellation in small strain.
  Lame<T> tangent;
};

}  // namespace sinew
