#include "exec/cuda/own_kernels.h"

namespace sinew::cuda_api {

__global__ void probe() {}

const void* probe_function() { return reinterpret_cast<const void*>(probe); }

}  // namespace sinew::cuda_api
