#pragma once

#include "exec/launch.h"

namespace sinew {
namespace detail {

/// The items that one team scans.
inline constexpr int kScanRun = 512;

struct ScanFields {
  static constexpr const char* kName = "scan";
  static constexpr StepStage kStage = StepStage::contact;
  const int* counts;
  int size;
  int* starts;
  int* total;
  int* run_starts;

  SINEW_FN int runs() const { return max((size + kScanRun - 1) / kScanRun, 1); }
};

/// Finds where each run starts, and the total.
struct SumRuns : ScanFields {
  template <class Team>
  SINEW_FN void operator()(Team team, int run) const {
    Sums<int, 1> sum{0};
    team.each(run * kScanRun, min(size, (run + 1) * kScanRun), [&](int i) { sum.component(0) += counts[i]; });
    sum = team.total(sum);
    if (team.leads()) run_starts[run] = sum[0];
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    const int sum = team.scan(
        0, runs(), 0, [&](int run) { return run_starts[run]; },
        [&](int run, int start) { run_starts[run] = start; });
    if (!team.leads()) return;
    starts[size] = sum;
    if (total) *total = sum;
  }
};

struct ScanRuns : ScanFields {
  template <class Team>
  SINEW_FN void operator()(Team team, int run) const {
    team.scan(
        run * kScanRun, min(size, (run + 1) * kScanRun), run_starts[run], [&](int i) { return counts[i]; },
        [&](int i, int start) { starts[i] = start; });
  }
};

}  // namespace detail

/// Writes the exclusive prefix sum of `counts` to `starts`. The grand total goes to `starts[size]`, and to
/// `total` if that is given.
inline void scan(Device& device, const int* counts, int size, int* starts, int* total = nullptr,
                 Gate gate = {}) {
  detail::ScanFields fields{counts, size, starts, total};
  fields.run_starts = static_cast<int*>(device.scratch(fields.runs() * sizeof(int)));
  for_each_team(device, fields.runs(), detail::SumRuns{fields}, gate);
  for_each_team(device, fields.runs(), detail::ScanRuns{fields}, gate);
}

}  // namespace sinew
