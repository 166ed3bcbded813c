#pragma once

#include "exec/launch.h"

namespace sinew {
namespace detail {

inline constexpr int kScanRun = 64;

struct SumRuns {
  static constexpr const char* kName = "scan";
  static constexpr StepStage kStage = StepStage::contact;
  const int* counts;
  int size;
  int* sums;

  SINEW_FN void operator()(int run) const {
    int sum = 0;
    for (int i = run * kScanRun; i < min(size, (run + 1) * kScanRun); ++i) sum += counts[i];
    sums[run] = sum;
  }
};

struct ScanRuns {
  static constexpr const char* kName = "scan";
  static constexpr StepStage kStage = StepStage::contact;
  const int* counts;
  int size;
  const int* run_starts;  ///< Null if there is one run.
  int* starts;

  SINEW_FN void operator()(int run) const {
    int sum = run_starts ? run_starts[run] : 0;
    const int end = min(size, (run + 1) * kScanRun);
    for (int i = run * kScanRun; i < end; ++i) {
      starts[i] = sum;
      sum += counts[i];
    }
    if (end == size) starts[size] = sum;
  }
};

inline void scan(Device& device, const int* counts, int size, int* starts, int* spare) {
  if (size <= kScanRun) return for_each(device, 1, ScanRuns{counts, size, nullptr, starts});
  const int runs = (size + kScanRun - 1) / kScanRun;
  for_each(device, runs, SumRuns{counts, size, spare});
  scan(device, spare, runs, spare + runs, spare + 2 * runs + 1);
  for_each(device, runs, ScanRuns{counts, size, spare + runs, starts});
}

}  // namespace detail

/// Lays lists of these sizes end to end: writes where each starts, and after those the total.
inline void scan(Device& device, const int* counts, int size, int* starts) {
  detail::scan(device, counts, size, starts,
               static_cast<int*>(device.scratch((size / 16 + 64) * sizeof(int))));
}

}  // namespace sinew
