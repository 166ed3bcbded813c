#pragma once

#include "sinew/matrices.h"

namespace sinew {

template <class T>
struct Support {
  Vec3<T> force = Vec3<T>::zero();
  Sym3<T> stiffness = Sym3<T>::zero();
};

/// Coulomb friction as a spring that slips once it pulls harder than `limit` (Cundall and Strack 1979).
/// `grip` is its force at the start of the step. That is carried over, so what sticks does not creep.
template <class T>
SINEW_FN Support<T> coulomb_spring(const Vec3<T>& grip, const Vec3<T>& slide, const Vec3<T>& normal,
                                   Like<T> stiffness, Like<T> limit) {
  const Vec3<T> pull = across(grip - slide * stiffness, normal);
  const T held = min(T(1), limit * inverse_sqrt(squared_length(pull) + kTiny));
  return {pull * held, (Sym3<T>::identity() - outer(normal)) * (stiffness * held)};
}

}  // namespace sinew
