#include "interpreter.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace ptx {
namespace {

/// Sinew's kernels are compiled to flush denormal numbers to zero.
struct FlushToZero {
#ifdef __x86_64__
  FlushToZero() { _mm_setcsr(saved | _MM_FLUSH_ZERO_ON | kDenormalsAreZero); }
  ~FlushToZero() { _mm_setcsr(saved); }

  static constexpr unsigned kDenormalsAreZero = 0x40;
  unsigned saved = _mm_getcsr();
#endif
};

int blocks_on_a_multiprocessor(const Kernel& kernel, int threads) {
  const int registers = std::max((kernel.machine_registers + 7) / 8 * 8, 8) * threads;
  return std::min({chip::kMostBlocks, chip::kRegisters / registers,
                   chip::kSharedBytes / std::max(kernel.shared_bytes, 1)});
}

}  // namespace

/// A launch lasts as long as the tightest of its limits: its longest block, the room for blocks, issuing,
/// L1's lines, and the bandwidths of L2 and of memory. What its last block does after a fence comes on top of
/// that.
LaunchCost Interpreter::run(LaunchState& launch, std::span<const int> blocks, int all_blocks, int threads) {
  [[maybe_unused]] const FlushToZero flush;
  if (launch.races) launch.races->begin_launch();
  if (launch.caches)
    launch.caches->begin_launch(static_cast<double>(launch.memory.bytes_in_use()) <= chip::kL2Bytes);
  for (int k = 0; k < kMostWarps; ++k)
    warps_[k].begin_launch(launch, k * kWarpSize, static_cast<int>(blocks.size()));

  LaunchCost cost;
  double longest = 0, sum = 0, tail = 0;
  int64_t now = 0;
  for (const int block : blocks) {
    const int64_t begin = now += 2 * cycles::kMemory;  // By then nothing of the last block's is on its way.
    cost.barriers = std::max(cost.barriers, run_block(launch, block, threads, now));
    const bool concludes = &block == &blocks.back() && warps_[0].last_fence_at > 0;
    tail = concludes ? static_cast<double>(now - warps_[0].last_fence_at) : 0;
    longest = std::max(longest, static_cast<double>(now - begin) - tail);
    sum += static_cast<double>(now - begin) - tail;
  }
  if (!launch.caches) return cost;

  double issued = 0;
  for (const WarpRunner& warp : warps_) issued += static_cast<double>(warp.clock.total_issued());
  const Caches::Traffic& traffic = launch.caches->traffic();
  const double scale = all_blocks / static_cast<double>(blocks.size());
  const int busy = std::min(all_blocks, chip::kMultiprocessors);
  const double span = std::max(
      {longest, scale * sum / (chip::kMultiprocessors * blocks_on_a_multiprocessor(launch.kernel, threads)),
       scale * issued / (chip::kSchedulers * chip::kSchedulerUse * busy), scale * traffic.lines / busy});
  cost.microseconds =
      tail / chip::kCyclesPerMicrosecond +
      std::max({span / chip::kCyclesPerMicrosecond, scale * traffic.l2_bytes / chip::kL2BytesPerMicrosecond,
                scale * traffic.memory_bytes / chip::kMemoryBytesPerMicrosecond});
  return cost;
}

/// Moves `now` on to the block's end, and returns how many barriers it passed.
int Interpreter::run_block(LaunchState& launch, int block, int threads, int64_t& now) {
  launch.shared.assign(launch.kernel.shared_bytes, std::byte{0xFF});
  if (launch.races) launch.races->begin_block(launch.kernel.shared_bytes);
  if (launch.caches) launch.caches->begin_block();
  const int count = (threads + kWarpSize - 1) / kWarpSize;
  for (WarpRunner& warp : warps_) warp.begin_block(block, threads, now);

  for (int barriers = 0;; ++barriers) {
    int met = WarpRunner::kFinished;
    for (int k = 0; k < count; ++k) {
      WarpRunner& warp = warps_[launch.is_reversed ? count - 1 - k : k];
      const int own = warp.run();
      if (k > 0 && own != met) throw Fault("not all threads of a block met a barrier");
      met = own;
      now = std::max(now, warp.clock.now());
    }
    if (met == WarpRunner::kFinished) return barriers;
    if (launch.races) launch.races->pass_barrier();
    for (WarpRunner& warp : warps_) warp.clock.wait_until(now + cycles::kBarrier);
  }
}

}  // namespace ptx
