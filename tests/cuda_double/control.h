// A double of the CUDA runtime, which is strict wherever a mistake could pass on the CPU and fail on a GPU:
//
// - Device memory can be reached only within a kernel or a copy. The host's touching it is fatal.
// - New and freed memory is poisoned, as are the bytes on each side of it, and a write to those is a fault.
// - A host pointer among a kernel's arguments is a fault.
// - Blocks run in shuffled order, and so do a block's threads, anew after each barrier.
// - Launch limits hold. A kernel's fault comes out of a later call, and lasts.
#pragma once

#include <cstddef>
#include <random>

namespace cuda_double {

struct Counts {
  long calls = 0;  ///< Of any kind that can be made to fail.
  long launches = 0;
  long allocations = 0;
  long uploads = 0;
  long waits = 0;  ///< Downloads and synchronisations.
};

struct Control {
  Counts counts;
  long failing_call = -1;        ///< By `counts.calls`.
  long lost_launches_from = -1;  ///< From this one on, launches succeed and do nothing.
  size_t capacity = size_t{1} << 30;
  const char* fault = nullptr;
  std::minstd_rand order{1};
};

inline Control control;

size_t bytes_in_use();

}  // namespace cuda_double
