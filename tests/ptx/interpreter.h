#pragma once

#include <span>

#include "warp_runner.h"

namespace ptx {

struct LaunchCost {
  double microseconds = 0;  ///< Modelled. It is zero unless the launch has Caches.
  int barriers = 0;         ///< The most that a block passed.
};

/// Runs the blocks of a launch, one after another.
class Interpreter {
 public:
  static constexpr int kMostWarps = 4;

  /// Runs these blocks as if they were all, and scales their cost to `all_blocks`. Throws Fault.
  LaunchCost run(LaunchState& launch, std::span<const int> blocks, int all_blocks, int threads);

 private:
  int run_block(LaunchState& launch, int block, int threads, int64_t& now);

  std::array<WarpRunner, kMostWarps> warps_;
};

}  // namespace ptx
