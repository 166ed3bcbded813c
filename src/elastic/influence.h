#pragma once

#include <numbers>

#include "sinew/body.h"

namespace sinew {

/// The influence function ω, for a bond whose length is the fraction `r` of the horizon.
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
