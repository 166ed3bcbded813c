// Only on integers, and only where the order of arrival cannot reach a result.
#pragma once

#include "math/lanes.h"

namespace sinew {

/// Returns the old value.
SINEW_FN int atomic_add(int* total, int amount) {
#ifdef __CUDA_ARCH__
  return atomicAdd(total, amount);
#else
  return __atomic_fetch_add(total, amount, __ATOMIC_RELAXED);
#endif
}

SINEW_FN void atomic_max(int* highest, int value) {
#ifdef __CUDA_ARCH__
  atomicMax(highest, value);
#else
  int seen = __atomic_load_n(highest, __ATOMIC_RELAXED);
  while (seen < value &&
         !__atomic_compare_exchange_n(highest, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
#endif
}

}  // namespace sinew
