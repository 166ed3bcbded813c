#pragma once

#include <algorithm>
#include <vector>

#include "program.h"

namespace ptx {

/// The model of one warp's time, in cycles. Between two conditional branches an instruction starts as soon as
/// its operands are ready, as if the compiler had found the best order, except that no global access passes a
/// store. Such a stretch lasts as long as its longest chain, or as it takes to issue.
class WarpClock {
 public:
  void begin_launch(int slots) {
    ready_.assign(slots, 0);
    total_issued_ = 0;
  }

  void begin_block(int64_t now) { floor_ = last_start_ = last_store_ = now; }

  void run(const Instruction& instruction, int latency) {
    int64_t start = instruction.guard < 0 ? floor_ : std::max(floor_, ready_[instruction.guard]);
    for (int k = 0; k < instruction.source_count; ++k)
      start = std::max(start, ready_[instruction.sources[k]]);
    const bool is_access =
        instruction.kind == Instruction::Kind::load || instruction.kind == Instruction::Kind::store;
    if (is_access && instruction.space <= Space::global) {
      start = std::max(start, last_store_);
      if (instruction.kind == Instruction::Kind::store) last_store_ = start;
    }
    issued_ += instruction.issue_cycles;
    if (instruction.issue_cycles > 0) last_start_ = std::max(last_start_, start);
    for (int k = 0; k < instruction.result_count; ++k) ready_[instruction.results[k]] = start + latency;
  }

  /// Ends a stretch, with an instruction that then takes `delay`.
  void settle(int delay) {
    floor_ = std::max(floor_ + issued_, last_start_) + delay;
    total_issued_ += issued_;
    issued_ = 0;
  }

  void wait_until(int64_t time) { floor_ = time; }
  int64_t now() const { return floor_; }
  int64_t total_issued() const { return total_issued_; }

 private:
  std::vector<int64_t> ready_;  ///< For each slot.
  int64_t floor_ = 0;           ///< When the present stretch began.
  int64_t last_start_ = 0, last_store_ = 0;
  int64_t issued_ = 0, total_issued_ = 0;
};

}  // namespace ptx
