#pragma once

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"

namespace sinew {

struct RemoveBonds : SolidFields {
  static constexpr const char* kName = "sever";
  static constexpr StepStage kStage = StepStage::other;
  const BondEnd* ends;   ///< The broken bonds, from both ends, in order of i.
  const int* first_end;  ///< Where each affected particle starts in `ends`, and one past the last.
  const float* ranks;    ///< How many directions each such particle's remaining bonds span.

  Measurements measured;

  SINEW_FN void operator()(int k) const {
    const int i = ends[first_end[k]].i;
    const float before = energy_of(Lanes<float>{i});
    for (int end = first_end[k]; end < first_end[k + 1]; ++end) {
      if (const int at = bonds.entry_of(i, ends[end].j); at >= 0) bonds.weights.set(at, 0.0F);
    }
    const float skew = bonds.skew[i];
    bonds.rank.set(i, min(bonds.rank[i], ranks[k]));
    reshape(Lanes<float>{i}, true);
    // What is left of a family may be nearly flat, and would then be stiff out of all proportion.
    weaken(i, min(4 * skew / bonds.skew[i], 1.0F));

    // F from fewer bonds may be more strained than before. Such a particle is weakened, so that breaking adds
    // no energy.
    const float after = energy_of(Lanes<float>{i});
    const Material& material =
        particles.body(Lanes<float>{i}).materials[static_cast<int>(particles.region[i])];
    const float rounding =
        3e-7F * (material.at_rest.mu + material.at_rest.lambda) * volume_of(Lanes<float>{i});
    const float allowed = max(before, 0.0F) + rounding;
    if (after > allowed) weaken(i, allowed / after);
  }

 private:
  SINEW_FN float energy_of(Lanes<float> i) const {
    DeformationGradient{*this}(i);
    fit_remainder(i, [](const auto& /*bond*/, const Vec3f& /*misfit*/) {});
    MeasureSolid{*this, measured}(i);
    return measured.energy[i];
  }
};

}  // namespace sinew
