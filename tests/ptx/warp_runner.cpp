#include "warp_runner.h"

#include <climits>

namespace ptx {
namespace {

/// What run_group() returns if the warp has neither met a barrier nor is known to have finished.
constexpr int kCarryOn = -2;

}  // namespace

void WarpRunner::begin_launch(LaunchState& launch, int first_thread, int blocks) {
  const Kernel& kernel = launch.kernel;
  const size_t slots = std::max<size_t>(kernel.slots, warp_.predicates.size());
  warp_.launch = &launch;
  warp_.first_thread = first_thread;
  warp_.narrow.resize(slots);
  warp_.wide.resize(slots);
  warp_.predicates.resize(slots);
  for (const auto& [slot, bits] : kernel.constants) {
    std::ranges::fill(warp_.narrow[slot].lanes, static_cast<uint32_t>(bits));
    std::ranges::fill(warp_.wide[slot].lanes, bits);
    warp_.predicates[slot] = bits == 0 ? 0 : ~0U;
  }
  warp_.write<int>(kThreadIndex, ~0U, [&](int lane) { return first_thread + lane; });
  warp_.write<int>(kLaneIndex, ~0U, [](int lane) { return lane; });
  std::ranges::fill(warp_.narrow[kBlockCount].lanes, blocks);
  joins_early_ = !kernel.has_barrier;
  clock.begin_launch(kernel.slots);
}

void WarpRunner::begin_block(int block, int threads, int64_t now) {
  const int lanes = std::clamp(threads - warp_.first_thread, 0, kWarpSize);
  all_lanes_ = static_cast<Mask>((uint64_t{1} << lanes) - 1);
  std::ranges::fill(warp_.narrow[kBlockIndex].lanes, block);
  warp_.local.assign(kWarpSize * warp_.launch->kernel.local_bytes, std::byte{0xFF});
  groups_.assign(lanes > 0 ? 1 : 0, {0, INT_MAX, all_lanes_});
  clock.begin_block(now);
  last_fence_at = 0;
}

int WarpRunner::run() {
  while (!groups_.empty()) {
    if (const int barrier = run_group(); barrier != kCarryOn) return barrier;
  }
  return kFinished;
}

int WarpRunner::run_group() {
  using enum Instruction::Kind;
  const LaunchState& launch = *warp_.launch;
  Group group = groups_.back();
  groups_.pop_back();
  if (joins_early_) group.join = groups_.empty() ? INT_MAX : groups_.back().at;
  try {
    while (joins_early_ ? group.at < group.join : group.at != group.join) {
      const Instruction& instruction = launch.kernel.code[group.at];
      Mask chosen = group.lanes;
      if (instruction.guard >= 0)
        chosen &= warp_.predicates[instruction.guard] ^ (instruction.is_guard_negated ? ~0U : 0);
      warp_.latency = instruction.latency;
      if (instruction.operation && chosen != 0) instruction.operation(warp_, instruction, chosen);
      if (launch.caches) clock.run(instruction, warp_.latency);

      switch (instruction.kind) {
        case fence:
          last_fence_at = clock.now();
          clock.settle(cycles::kL2);
          if (launch.races) launch.races->pass_fence();
          break;
        case barrier:
          if (chosen != all_lanes_) throw Fault("not all threads of a block met a barrier");
          clock.settle(0);
          groups_.push_back({group.at + 1, group.join, group.lanes});
          return group.at;
        case exit:
          if (chosen != group.lanes)
            throw Fault("a return of some lanes, which the interpreter does not have");
          clock.settle(0);
          return kCarryOn;
        case branch:
          if (instruction.guard >= 0) clock.settle(cycles::kBranch);
          if (chosen == 0) break;
          if (chosen != group.lanes) {
            branch_apart(instruction, group, chosen);
            return kCarryOn;
          }
          group.at = instruction.target;
          continue;
        default:
          break;
      }
      ++group.at;
    }
  } catch (const Fault& fault) {
    throw Fault(std::string(fault.what()) + ", at PTX line " +
                std::to_string(launch.kernel.code[group.at].line));
  }
  if (joins_early_) queue_by_place(group.at, group.lanes);
  return kCarryOn;
}

void WarpRunner::branch_apart(const Instruction& branch, const Group& group, Mask taken) {
  if (branch.is_uniform) throw Fault("lanes parted at a branch that is marked as uniform");
  if (joins_early_) {
    queue_by_place(branch.target, taken);
    return queue_by_place(group.at + 1, group.lanes & ~taken);
  }
  const bool joins_at_exit = branch.join == std::ssize(warp_.launch->kernel.code);
  if (branch.join != group.join && !joins_at_exit) groups_.push_back({branch.join, group.join, group.lanes});
  groups_.push_back({branch.target, branch.join, taken});
  groups_.push_back({group.at + 1, branch.join, group.lanes & ~taken});
}

void WarpRunner::queue_by_place(int at, Mask lanes) {
  const auto behind = std::ranges::find_if(groups_, [&](const Group& group) { return group.at <= at; });
  if (behind != groups_.end() && behind->at == at) {
    behind->lanes |= lanes;
  } else {
    groups_.insert(behind, {at, INT_MAX, lanes});
  }
}

}  // namespace ptx
