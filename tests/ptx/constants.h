// The modelled GPU, an RTX 4090. These are assumptions, and are never changed, so that figures compare from
// one release to the next. docs/cuda.md lists them.
#pragma once

namespace ptx {

namespace chip {
inline constexpr int kMultiprocessors = 128;
inline constexpr double kCyclesPerMicrosecond = 2600;
inline constexpr double kL2BytesPerMicrosecond = 4e6;
inline constexpr double kMemoryBytesPerMicrosecond = 0.9e6;
inline constexpr double kL2Bytes = 72e6;

// These are for one multiprocessor.
inline constexpr int kSchedulers = 4;
inline constexpr double kSchedulerUse = 0.75;
inline constexpr int kMostBlocks = 12;
inline constexpr int kRegisters = 65'536;
inline constexpr int kSharedBytes = 100 << 10;
}  // namespace chip

/// Latencies.
namespace cycles {
inline constexpr int kArithmetic = 4;
inline constexpr int kBranch = 10;
inline constexpr int kBarrier = 25;
inline constexpr int kShared = 25;
inline constexpr int kL1 = 35;
inline constexpr int kL2 = 270;
inline constexpr int kAtomic = kL2 + 50;
inline constexpr int kMemory = 570;
}  // namespace cycles

namespace microseconds {
/// Of the host's time. Queueing a copy or a clearing is charged the same.
inline constexpr double kLaunch = 3.5;
inline constexpr double kGap = 1.5;  ///< On the device, after each kernel.
inline constexpr double kGraphLaunch = 5;
inline constexpr double kInstantiation = 500;
inline constexpr double kNodeUpdate = 1;
inline constexpr double kConditional = 3;
inline constexpr double kPageableCopy = 8;
inline constexpr double kPinnedCopy = 4;
inline constexpr double kAllocation = 10;
}  // namespace microseconds

namespace bus {
inline constexpr double kPageableBytesPerMicrosecond = 12e3;
inline constexpr double kPinnedBytesPerMicrosecond = 24e3;
}  // namespace bus

}  // namespace ptx
