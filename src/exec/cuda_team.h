#pragma once

#include <cub/block/block_reduce.cuh>

#include "exec/launch.h"

namespace sinew::detail {

/// A team that is one CUDA block; cpu_team.h describes the calls.
struct CudaTeam {
  using Lane = float;
  static constexpr int kSize = kChunk;

  template <class Work>
  __device__ void each(int begin, int end, const Work& work) const {
    for (int i = begin + static_cast<int>(threadIdx.x); i < end; i += kSize) work(i);
  }

  template <class Work>
  __device__ void each_lanes(int begin, int end, const Work& work) const {
    each(begin, end, [&](int i) { work(Lanes<float>{i}); });
  }

  __device__ float sum(float value) const {
    using Reduce = cub::BlockReduce<float, kSize>;
    __shared__ Reduce::TempStorage storage;
    __shared__ float total;
    sync();  // The last call's total may still be being read.
    const float leaders = Reduce(storage).Sum(value);
    if (leads()) total = leaders;
    sync();
    return total;
  }

  __device__ bool leads() const { return threadIdx.x == 0; }
  __device__ void sync() const { __syncthreads(); }
};

/// With no least number of blocks for a multiprocessor, ptxas spills registers to fit in more of them.
template <class Kernel>
__global__ void __launch_bounds__(CudaTeam::kSize, 3) run_teams(const Kernel kernel, Gate gate) {
  if (!gate.is_shut()) kernel(CudaTeam{}, static_cast<int>(blockIdx.x));
}

}  // namespace sinew::detail
