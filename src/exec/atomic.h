// Atomic operations. They are only on integers, and are used only where the order of arrival cannot change a
// result.
#pragma once

#include <cstring>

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

/// Returns the old value.
SINEW_FN int atomic_exchange(int* place, int value) {
#ifdef __CUDA_ARCH__
  return atomicExch(place, value);
#else
  return __atomic_exchange_n(place, value, __ATOMIC_RELAXED);
#endif
}

using Key64 = unsigned long long;

/// Writes the key if the place holds zero. Returns what it held.
SINEW_FN Key64 atomic_claim(Key64* place, Key64 key) {
#ifdef __CUDA_ARCH__
  return atomicCAS(place, 0, key);
#else
  Key64 seen = __atomic_load_n(place, __ATOMIC_RELAXED);
  if (seen == 0) __atomic_compare_exchange_n(place, &seen, key, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  return seen;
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

/// Takes the maximum of non-negative floats by their bit patterns, which have the same order as integers.
SINEW_FN void atomic_max(int* highest, float value) {
  int bits = 0;
  memcpy(&bits, &value, sizeof bits);
  atomic_max(highest, bits);
}

/// Reads the float that atomic_max() has kept, and leaves zero. It is not itself atomic.
SINEW_FN float take_float(int* bits) {
  float value = 0;
  memcpy(&value, bits, sizeof value);
  *bits = 0;
  return value;
}

}  // namespace sinew
