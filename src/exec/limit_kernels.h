// Benchmark kernels that reach the machine's peak arithmetic rate and bandwidth, as a yardstick for other
// kernels.
#pragma once

#include "exec/field.h"
#include "exec/launch.h"

namespace sinew {

/// Multiplies and adds in enough separate chains to hide their latency.
struct MultiplyAdd {
  static constexpr const char* kName = "multiply and add";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr int kChains = 12;
  static constexpr int kRounds = 1000;
  static constexpr double kFlops = 2.0 * kChains * kRounds;  ///< For each item.
  Field<float> values;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const T value = values[i];
    T chains[kChains];
    SINEW_UNROLL
    for (int k = 0; k < kChains; ++k) chains[k] = value + static_cast<float>(k);
    for (int round = 0; round < kRounds; ++round) {
      SINEW_UNROLL
      for (T& chain : chains) chain = chain * 0.5F + value;
    }
    T sum = 0;
    SINEW_UNROLL
    for (const T& chain : chains) sum += chain;
    values.set(i, sum * 0.01F);
  }
};

/// The triad of McCalpin's STREAM benchmark.
struct StreamTriad {
  static constexpr const char* kName = "stream";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr double kBytes = 3 * sizeof(float);  ///< For each item.
  Field<float> to, first, second;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    to.set(i, first[i] + second[i] * 3.0F);
  }
};

}  // namespace sinew
