// As much of CUDA as Sinew uses, for the host compiler. control.h says how it differs from plain memory and
// loops.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstring>
#include <functional>
#include <utility>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's.
#define __host__
#define __device__
#define __global__
#define __shared__ static
#define __forceinline__ inline __attribute__((always_inline))
#define __launch_bounds__(threads, blocks)

// glibc has its own sinpif() from 2.41 on, and CUDA's other mathematics comes from <cmath> anyway.
#if !__GLIBC_PREREQ(2, 41)
inline float sinpif(float x) { return std::sin(x * 3.14159265F); }
#endif

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,

  cudaErrorLaunchFailure,
  cudaErrorUnknown
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };

struct dim3 {
  dim3(unsigned length = 1) : x(length) {}
  unsigned x;
};

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
};

struct cudaFuncAttributes {};

struct cudaDeviceProp {
  const char* name;
  int major, minor;
  size_t totalGlobalMem;
};

inline dim3 threadIdx, blockIdx;

void __syncthreads();
inline int __ffs(int bits) { return __builtin_ffs(bits); }

// Threads take turns, and only at barriers.
inline int atomicExch(int* place, int value) { return std::exchange(*place, value); }
inline int atomicAdd(int* place, int value) { return atomicExch(place, *place + value); }
inline int atomicMax(int* place, int value) { return atomicExch(place, *place > value ? *place : value); }
inline unsigned long long atomicCAS(unsigned long long* place, unsigned long long expected,
                                    unsigned long long value) {
  return *place == expected ? std::exchange(*place, value) : *place;
}

cudaError_t cudaGetLastError();
const char* cudaGetErrorString(cudaError_t error);
cudaError_t cudaDriverGetVersion(int* version);
cudaError_t cudaRuntimeGetVersion(int* version);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, void (*kernel)());
cudaError_t cudaMemGetInfo(size_t* free, size_t* total);
cudaError_t cudaMalloc(void** memory, size_t bytes);
cudaError_t cudaFree(void* memory);
cudaError_t cudaMemset(void* memory, int value, size_t bytes);
cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind);
cudaError_t cudaDeviceSynchronize();

namespace cuda_double {

/// `words` are the arguments, in as far as they may be pointers.
cudaError_t launch(const cudaLaunchConfig_t& shape, size_t argument_bytes, const std::vector<void*>& words,
                   const std::function<void()>& thread);

template <class Argument>
void append_words([[maybe_unused]] Argument argument, [[maybe_unused]] std::vector<void*>& words) {
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&argument);
  if constexpr (alignof(Argument) >= alignof(void*)) {
    const size_t before = words.size();
    words.resize(before + sizeof argument / sizeof(void*));
    std::memcpy(&words[before], &argument, sizeof argument);
  }
#endif
}

}  // namespace cuda_double

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* shape, void (*kernel)(Parameters...),
                               const Arguments&... arguments) {
  std::vector<void*> words;
  (cuda_double::append_words(arguments, words), ...);
  return cuda_double::launch(*shape, (sizeof arguments + ... + 0), words, [&] { kernel(arguments...); });
}
// NOLINTEND(readability-identifier-naming)
