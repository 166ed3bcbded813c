#pragma once

#include <cfloat>

#include "math/lanes.h"
#include "sinew/matrices.h"

namespace sinew {

template <class T>
struct Barrier {
  T push;       ///< −B′
  T stiffness;  ///< B″

  SINEW_FN Barrier operator+(const Barrier& other) const {
    return {push + other.push, stiffness + other.stiffness};
  }
};

/// B(x) = −(x − 1)² ln x, where x is the gap over the distance at which contact begins.
/// Below the knee it goes on as a parabola, so the solver may try a move that ends in overlap and
/// learn from it how hard to push back. Moves are made safe before they are taken.
template <class T>
SINEW_FN Barrier<T> barrier(T gap, Like<T> knee = 0.5F) {
  const T x = clamp(gap, knee, 1.0F);
  const T logarithm = log(x);
  const T excess = (1.0F - x) / x;
  const T stiffness = excess * (excess + 4.0F) - 2.0F * logarithm;
  return {(1.0F - x) * (excess - 2.0F * logarithm) + stiffness * (x - gap), stiffness};
}

/// A *brake* adds to a barrier `factor` times what its push has grown by since the `start` of the step.
///
/// To stiffen a contact that is already pressed would multiply the energy that it holds, and throw its sides
/// apart. A brake holds none from one step to the next, so it can be made as strong as a blow needs.
template <class T>
SINEW_FN Barrier<T> brake(const Barrier<T>& now, const Barrier<T>& start, Like<T> factor) {
  const T part = select(now.push > start.push, factor, T(0));
  return {(now.push - start.push) * part, now.stiffness * part};
}

/// Returns the knee for a step that starts at this gap. The knee falls with the gap, so that the barrier can
/// bear any load.
template <class T>
SINEW_FN T knee_for(T gap) {
  return clamp(0.6F * gap, 0.02F, 0.5F);
}

/// Within a solve, the stiffness that the preconditioner counts for a contact falls at most to this part of
/// the last sweep's. A contact that has only just opened would otherwise be pushed deep into itself by the
/// next.
inline constexpr float kStiffnessKept = 0.8F;

/// The same for a solid's bearings on convex colliders, which reach the coarse grid too.
inline constexpr float kBearingStiffnessKept = 0.6F;

/// Returns a contact's stiffness for the preconditioner, topped up to the part `kept` of what it was before.
template <class T>
SINEW_FN Sym3<T> topped_up(const Sym3<T>& now, const Sym3<T>& before, float kept) {
  const T part = kept - trace(now) / (trace(before) + kTiny);
  const Sym3<T> sum = now + before * part;
  // This also forgets a stiffness that has overflowed.
  const Mask<T> is_short = part > T(0) && trace(before) < T(FLT_MAX);
  return {select(is_short, sum.diagonal, now.diagonal), select(is_short, sum.off, now.off)};
}

/// The barrier on a solid's ball acts within this fraction of its radius. Farther out, its surfels make the
/// contact.
inline constexpr float kBackstop = 0.75F;

}  // namespace sinew
