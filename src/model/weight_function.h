#pragma once

#include <numbers>

#include "math/lanes.h"

namespace sinew {

/// How much a bond counts, by its length. Every paper's gradient is a least-squares fit with one of these.
enum class WeightFunction {
  inverse_square,
  constant,
  falling,  ///< This and the next are Xu et al.'s (fig. 9).
  rising,
  sph,     ///< The gradient of the poly6 kernel, which K⁻¹ corrects (Cao et al., eq. 8).
  cosine,  ///< The thesis's (eq. 3).
};

/// ω, for a length given as a part of the horizon.
inline double influence(WeightFunction function, double r) {
  switch (function) {
    case WeightFunction::inverse_square:
      return 1 / square(r);
    case WeightFunction::falling:
      return 1 / (1 + r);
    case WeightFunction::rising:
      return r;
    case WeightFunction::sph:
      return square(1 - square(r));
    case WeightFunction::cosine:
      return 1 - std::sin(std::numbers::pi / 2 * r);
    default:
      return 1;
  }
}

inline bool fades_out(WeightFunction function) { return function >= WeightFunction::sph; }

}  // namespace sinew
