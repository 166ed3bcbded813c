#include "exec/cuda/own_kernels.h"

namespace sinew::cuda_api {

__global__ void steer(const Steering steering) {
  [[maybe_unused]] bool runs = *steering.open != 0;
  if (steering.turns_left) {
    const int left = steering.most_turns > 0 ? steering.most_turns : *steering.turns_left;
    *steering.turns_left = left - 1;
    runs = runs && left > 0;
  }
#if CUDART_VERSION >= 12040
  cudaGraphSetConditional(steering.handle, runs ? 1 : 0);
#endif
}

const void* steer_function() { return reinterpret_cast<const void*>(steer); }

}  // namespace sinew::cuda_api
