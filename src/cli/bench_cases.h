#pragma once

#include <span>

#include "cli/report.h"
#include "sinew/device.h"

namespace sinew {

/// Something for `sinew bench` to measure.
struct BenchCase {
  enum class Runs { once, on_each_back_end, only_by_name };

  const char* name;
  /// Gives `particles`, `particle_sweeps_per_second`, and whatever else the case is about.
  Report (*measure)(Device&);
  Runs runs = Runs::once;
};

std::span<const BenchCase> bench_cases();

}  // namespace sinew
