#pragma once

#include "exec/launch.h"

// Without this, an argument that has an array indexed by a variable is first copied to each thread's local
// memory.
#if !defined(__CUDA_ARCH__) || __CUDA_ARCH__ >= 700
#define SINEW_IN_PLACE __grid_constant__
#else
#define SINEW_IN_PLACE
#endif

namespace sinew::detail {

/// A team that is one CUDA block; cpu_team.h describes the calls.
struct CudaTeam {
  using Lane = float;
  static constexpr int kSize = kChunk;
  static constexpr int kWarp = 32;
  static constexpr int kWarps = kSize / kWarp;

  template <class Work>
  __device__ __forceinline__ void each(int begin, int end, const Work& work) const {
    for (int i = begin + static_cast<int>(threadIdx.x); i < end; i += kSize) work(i);
  }

  template <class Work>
  __device__ void each_lanes(int begin, int end, const Work& work) const {
    each(begin, end, [&](int i) { work(Lanes<float>{i}); });
  }

  __device__ float sum(float value) const { return total(Sums<float, 1>{value})[0]; }

  template <class Total>
  __device__ Total total(Total own) const {
    constexpr int kCount = Total::kComponents;
    __shared__ std::remove_reference_t<decltype(own.component(0))> of_warps[kWarps][kCount];
    SINEW_UNROLL
    for (int k = 0; k < kCount; ++k) {
      SINEW_UNROLL
      for (int apart = kWarp / 2; apart > 0; apart /= 2)
        own.component(k) += __shfl_xor_sync(~0U, own.component(k), apart);
    }
    sync();  // Other threads may still be reading the previous call's sums.
    if (threadIdx.x % kWarp == 0) {
      SINEW_UNROLL
      for (int k = 0; k < kCount; ++k) of_warps[threadIdx.x / kWarp][k] = own.component(k);
    }
    sync();
    static_assert(kWarps == 4);
    SINEW_UNROLL
    for (int k = 0; k < kCount; ++k)
      own.component(k) = (of_warps[0][k] + of_warps[1][k]) + (of_warps[2][k] + of_warps[3][k]);
    return own;
  }

  template <class Read, class Write>
  __device__ int scan(int begin, int end, int start, const Read& read, const Write& write) const {
    __shared__ int of_warps[kWarps];
    const int lane = threadIdx.x % kWarp;
    const int warp = threadIdx.x / kWarp;
    for (int first = begin; first < end; first += kSize) {
      const int i = first + static_cast<int>(threadIdx.x);
      const int own = i < end ? read(i) : 0;
      int sum = own;
      SINEW_UNROLL
      for (int apart = 1; apart < kWarp; apart *= 2) {
        const int before = __shfl_up_sync(~0U, sum, apart);
        sum += lane >= apart ? before : 0;
      }
      sync();
      if (lane == kWarp - 1) of_warps[warp] = sum;
      sync();
      sum += start - own;
      SINEW_UNROLL
      for (int k = 0; k < kWarps; ++k) {
        sum += k < warp ? of_warps[k] : 0;
        start += of_warps[k];
      }
      if (i < end) write(i, sum);
    }
    return start;
  }

  template <class Test>
  __device__ int sift(int begin, int end, int* chosen, const Test& test) const {
    bool passes = false;
    return scan(
        begin, end, 0, [&](int i) { return (passes = test(Lanes<float>{i})) ? 1 : 0; },
        [&](int i, int place) {
          if (passes) chosen[place] = i;
        });
  }

  __device__ bool leads() const { return threadIdx.x == 0; }
  __device__ void sync() const { __syncthreads(); }

  /// True in the last block of a launch to get here, which can then see all that the others have written.
  __device__ bool is_last_to_arrive(unsigned* arrivals) const {
    __shared__ int is_last;
    sync();
    if (leads()) {
      __threadfence();
      is_last = atomicInc(arrivals, gridDim.x - 1) == gridDim.x - 1;  // The last one sets it back to zero.
      if (is_last) __threadfence();
    }
    sync();
    return is_last != 0;
  }
};

/// The launch bounds name a minimum of blocks per multiprocessor. Without one, ptxas spills registers to fit
/// in more blocks.
template <class Kernel>
__global__ void __launch_bounds__(CudaTeam::kSize, 3)
    run_teams(const SINEW_IN_PLACE Kernel kernel, cuda_api::LaunchControl control) {
  if (control.gate.is_shut()) return;
  const CudaTeam team{};
  kernel(team, static_cast<int>(blockIdx.x));
  if constexpr (Concludes<Kernel, CudaTeam>) {
    if (team.is_last_to_arrive(control.arrivals)) kernel.conclude(team);
  }
}

}  // namespace sinew::detail
