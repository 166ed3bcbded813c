#pragma once

#include "elastic/multipliers.h"
#include "exec/launch.h"
#include "solver/progress.h"

namespace sinew {

struct ClearMultipliers {
  static constexpr const char* kName = "multipliers";
  static constexpr StepStage kStage = StepStage::solver;
  Multipliers multipliers;

  template <class T>
  SINEW_FN void operator()(Lanes<T> c) const {
    multipliers.tension.set(c, T(0));
    multipliers.value.set(c, T(0));
  }
};

struct MeasureViolation {
  static constexpr const char* kName = "multipliers";
  static constexpr StepStage kStage = StepStage::solver;
  Multipliers multipliers;
  Progress* progress;

  template <class T>
  SINEW_FN Sums<T, 2> operator()(Lanes<T> c) const {
    return {square(multipliers.value[c] - multipliers.tension[c]), square(multipliers.value[c])};
  }

  SINEW_FN void finish(const Sums<float, 2>& sums) const {
    progress->violation = Progress::relative_error(sums[0], sums[1] + progress->scale);
  }
};

}  // namespace sinew
