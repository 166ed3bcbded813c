#pragma once

#include "math/mat.h"

namespace sinew {

/// Coulomb friction as a spring that slips once it pulls harder than `limit` (Cundall and Strack 1979).
/// Its stretch is carried from step to step, so a body that sticks does not creep.
/// Returns the force per unit of stretch.
template <class T>
SINEW_FN T friction_secant(const Vec3<T>& stretch, Like<T> stiffness, Like<T> limit) {
  return min(stiffness, limit * inverse_sqrt(squared_length(stretch) + kTiny));
}

}  // namespace sinew
