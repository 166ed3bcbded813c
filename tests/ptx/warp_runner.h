#pragma once

#include "warp.h"
#include "warp_clock.h"

namespace ptx {

/// Takes a warp through a kernel. Lanes that branch apart run one group after another.
class WarpRunner {
 public:
  static constexpr int kFinished = -1;

  void begin_launch(LaunchState& launch, int first_thread, int blocks);
  void begin_block(int block, int threads, int64_t now);

  /// Runs to the next barrier and returns where that is, or else kFinished. Throws Fault.
  int run();

  WarpClock clock;
  int64_t last_fence_at = 0;

 private:
  /// Lanes that run together, until they reach `join`.
  struct Group {
    int at, join;
    Mask lanes;
  };

  int run_group();
  void branch_apart(const Instruction& branch, const Group& group, Mask taken);
  void queue_by_place(int at, Mask lanes);

  Warp warp_;
  Mask all_lanes_ = 0;
  std::vector<Group> groups_;  ///< The last one runs.

  /// Without barriers, the group that is furthest behind runs, and so groups join as early as they can. With
  /// them, groups join where every path does, which is sure to be before the next barrier.
  bool joins_early_ = false;
};

}  // namespace ptx
