#pragma once

#include <cuda_runtime.h>

#include <limits>

namespace cub {

/// As CUB documents it: only thread 0 gets the sum, and the storage needs a barrier before it is used again.
template <class T, int kThreads>
class BlockReduce {
 public:
  struct TempStorage {
    T values[kThreads];
  };

  explicit BlockReduce(TempStorage& storage) : values_(storage.values) {}

  T Sum(T value) {  // NOLINT(readability-identifier-naming)
    values_[threadIdx.x] = value;
    __syncthreads();
    if (threadIdx.x != 0) return std::numeric_limits<T>::quiet_NaN();
    for (int stride = kThreads / 2; stride > 0; stride /= 2) {
      for (int k = 0; k < stride; ++k) values_[k] += values_[k + stride];
    }
    return values_[0];
  }

 private:
  T* values_;
};

}  // namespace cub
