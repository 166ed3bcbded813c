#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "constants.h"

namespace ptx {

/// The model of the caches. Both are direct-mapped, in sectors. Each block starts with an empty L1, and L2
/// misses only if the memory in use is larger than it.
class Caches {
 public:
  static constexpr int kSectorBytes = 32;

  /// The accesses of one warp in one instruction.
  struct Request {
    int latency = cycles::kL1;
    int lines = 0;
    uint32_t last_sector = ~0U;
  };

  struct Traffic {
    double lines = 0;  ///< A multiprocessor handles one in a cycle.
    double l2_bytes = 0, memory_bytes = 0;
  };

  void begin_launch(bool fits_in_l2) {
    fits_in_l2_ = fits_in_l2;
    traffic_ = {};
  }
  void begin_block() { ++block_; }
  void empty_l2() { std::ranges::fill(l2_, 0); }
  const Traffic& traffic() const { return traffic_; }

  void touch(Request& request, uint64_t offset, bool is_read) {
    constexpr int kSectorsInLine = 4;
    const auto sector = static_cast<uint32_t>(offset / kSectorBytes);
    if (sector == request.last_sector) return;
    if (sector / kSectorsInLine != request.last_sector / kSectorsInLine) {
      ++request.lines;
      ++traffic_.lines;
    }
    request.last_sector = sector;
    if (is_read && is_in_l1(sector)) return;
    traffic_.l2_bytes += kSectorBytes;
    const bool is_in_l2 = fits_in_l2_ || std::exchange(l2_[sector % l2_.size()], sector) == sector;
    traffic_.memory_bytes += is_in_l2 ? 0 : kSectorBytes;
    request.latency = std::max(request.latency, is_in_l2 ? cycles::kL2 : cycles::kMemory);
  }

 private:
  /// It is there afterwards.
  bool is_in_l1(uint32_t sector) {
    constexpr uint32_t kGoldenRatio = 2654435761U;
    const uint64_t tag = uint64_t{block_} << 32 | sector;
    return std::exchange(l1_[sector * kGoldenRatio >> (32 - kL1Bits)], tag) == tag;
  }

  static constexpr int kL1Bits = 12;
  std::vector<uint64_t> l1_ = std::vector<uint64_t>(1 << kL1Bits);
  std::vector<uint32_t> l2_ = std::vector<uint32_t>(1 << 21);
  uint32_t block_ = 0;
  bool fits_in_l2_ = true;
  Traffic traffic_;
};

}  // namespace ptx
