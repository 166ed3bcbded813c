#pragma once

#include <tbb/task_arena.h>

#include <atomic>
#include <memory>

namespace sinew {

/// The CPU threads that run a device's launches: the caller's, and helpers that TBB lends.
///
/// A frame has thousands of launches of a few microseconds, which is about what it costs to start a
/// tbb::parallel_for. So helpers stay on from one launch to the next, and go back to TBB once launches stop
/// coming. The caller never waits for a helper to turn up: it takes over what no helper has begun.
class Crew {
 public:
  using Work = void (*)(const void* context, int begin, int end);

  explicit Crew(int threads);

  /// Does the work on every item from 0 to `count`, and returns once all are done. It passes on the first
  /// exception. A call that comes while another runs is done on its own thread alone.
  void run(int count, Work work, const void* context);

  /// Where a thread's share of the items starts. The last share ends where that of `threads` would start.
  static int first_item(long count, int thread, int threads) {
    return static_cast<int>((count * thread + threads - 1) / threads);
  }

 private:
  struct Seat;
  struct Board;

  tbb::task_arena arena_;
  std::shared_ptr<Board> board_;  ///< A helper may outlive the crew by a moment.
  std::atomic<bool> is_busy_ = false;
};

}  // namespace sinew
