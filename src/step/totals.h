#pragma once

#include "exec/launch.h"
#include "model/particles.h"
#include "sinew/snapshot.h"

namespace sinew {

struct AddUpTotals {
  static constexpr const char* kName = "totals";
  static constexpr StepStage kStage = StepStage::other;
  Particles particles;
  State state;
  Measurements measurements;
  Field<float> pressure;
  Totals* totals;

  template <class T>
  SINEW_FN Sums<T, 5> operator()(Lanes<T> i) const {
    return {0.5F * particles.mass(i) * squared_length(state.velocity[i]), measurements.energy[i],
            measurements.dilatation[i] * particles.volume[i], particles.volume[i],
            select(pressure[i] > T(0), T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 5>& sums) const {
    *totals = {sums[0], max(sums[1], 0.0F), sums[2] / sums[3], sums[4]};
  }
};

}  // namespace sinew
