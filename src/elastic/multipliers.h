#pragma once

#include "exec/field.h"

namespace sinew {

/// The Lagrange multipliers of XPBD. An energy E is the constraint C = √(2E) with unit compliance, whose
/// force is −t ∇C. That is t / C times the elastic force, so the same kernels serve, and the answer is the
/// same once t = C.
struct Multipliers {
  float inertia = 0;  ///< The step's inertia per unit mass, or zero if the solver is not XPBD.
  int first = 0;      ///< Where one kernel's constraints start.
  Field<float> tension;
  Field<float> value;  ///< C, at the last update.

  SINEW_FN bool are_used() const { return inertia > 0; }

  SINEW_FN Multipliers from(int start) const { return {inertia, start, tension, value}; }

  /// Cao et al.'s eq. 10, returning t / C. `work` is C². `mobility` is Σ |force|² / mass over the
  /// constraint's particles, with each one's mass split among all the constraints that move it at once.
  template <class T>
  SINEW_FN T update(Lanes<T> constraint, T work, T mobility) const {
    const Lanes<T> at{first + constraint.first};
    const T c = sqrt(work);
    const T t = tension[at] + (c - tension[at]) / (1.0F + mobility / (inertia * work + kTiny));
    tension.set(at, t);
    value.set(at, c);
    return min(t / (c + 1e-18F), T(2));
  }
};

}  // namespace sinew
