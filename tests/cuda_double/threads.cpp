#include "threads.h"

#include <cuda_runtime.h>

#include <algorithm>
#include <boost/context/fiber.hpp>
#include <boost/context/pooled_fixedsize_stack.hpp>
#include <numeric>

#include "control.h"

namespace cuda_double {
namespace {

using Fiber = boost::context::fiber;

Fiber scheduler;  // Where the running thread goes when it has to wait.

std::vector<unsigned> shuffled(unsigned count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, control.order);
  return order;
}

/// A thread that meets no barrier leaves its stack to the next.
bool run_block(unsigned threads, const std::function<void()>& thread) {
  static const boost::context::pooled_fixedsize_stack stacks(130'000);
  std::vector<unsigned> unstarted = shuffled(threads);
  std::vector<std::pair<unsigned, Fiber>> waiting;
  while (!unstarted.empty()) {
    Fiber fiber(std::allocator_arg, boost::context::pooled_fixedsize_stack(stacks), [&](Fiber&& caller) {
      for (scheduler = std::move(caller); !unstarted.empty(); thread()) {
        threadIdx = unstarted.back();
        unstarted.pop_back();
      }
      return std::move(scheduler);
    });
    if (Fiber left = std::move(fiber).resume()) waiting.emplace_back(threadIdx.x, std::move(left));
  }

  bool kept_together = true;
  while (!waiting.empty()) {
    kept_together = kept_together && waiting.size() == threads;
    std::ranges::shuffle(waiting, control.order);
    for (auto& [index, fiber] : waiting) {
      threadIdx = index;
      fiber = std::move(fiber).resume();
    }
    std::erase_if(waiting, [](const auto& entry) { return !entry.second; });
  }
  return kept_together;
}

}  // namespace

bool run_grid(unsigned blocks, unsigned threads, const std::function<void()>& thread) {
  return std::ranges::all_of(shuffled(blocks), [&](unsigned block) {
    blockIdx = block;
    return run_block(threads, thread);
  });
}

}  // namespace cuda_double

void __syncthreads() {  // NOLINT(readability-identifier-naming)
  cuda_double::scheduler = std::move(cuda_double::scheduler).resume();
}
