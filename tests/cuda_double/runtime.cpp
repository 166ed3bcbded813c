#include <cuda_runtime.h>

#include <algorithm>
#include <limits>

#include "control.h"
#include "memory.h"
#include "threads.h"

namespace cuda_double {
namespace {

cudaError_t last_error = cudaSuccess;

/// Does the work of a call, unless that is the one to fail or a kernel has faulted.
template <class Work>
cudaError_t call(Work work) {
  const bool is_chosen = control.counts.calls++ == control.failing_call;
  const cudaError_t status = control.fault ? cudaErrorLaunchFailure : is_chosen ? cudaErrorUnknown : work();
  if (status != cudaSuccess) last_error = status;
  return status;
}

template <class Value>
cudaError_t answer(Value* to, const Value& value) {
  return call([&] {
    *to = value;
    return cudaSuccess;
  });
}

const char* run(const cudaLaunchConfig_t& shape, const std::vector<void*>& words,
                const std::function<void()>& thread) {
  if (std::ranges::any_of(words, is_on_host)) return "a kernel was given a pointer to host memory";
  const Access access;
  if (!run_grid(shape.gridDim.x, shape.blockDim.x, thread)) return "not all threads of a block met a barrier";
  return access.are_margins_whole() ? nullptr : "a kernel wrote outside an allocation";
}

}  // namespace

cudaError_t launch(const cudaLaunchConfig_t& shape, size_t argument_bytes, const std::vector<void*>& words,
                   const std::function<void()>& thread) {
  return call([&] {
    const unsigned blocks = shape.gridDim.x, threads = shape.blockDim.x;
    if (blocks == 0 || blocks > std::numeric_limits<int>::max() || threads == 0 || threads > 1024 ||
        argument_bytes > 4096)
      return cudaErrorInvalidConfiguration;
    const bool is_lost =
        control.lost_launches_from >= 0 && control.counts.launches >= control.lost_launches_from;
    ++control.counts.launches;
    if (!is_lost) control.fault = run(shape, words, thread);
    return cudaSuccess;
  });
}

}  // namespace cuda_double

using namespace cuda_double;

// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's.
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

const char* cudaGetErrorString(cudaError_t error) {
  constexpr const char* kTexts[] = {"no error", "invalid argument", "out of memory", "invalid configuration",
                                    "a fault",  "a chosen failure"};
  return error == cudaErrorLaunchFailure && control.fault ? control.fault : kTexts[error];
}

cudaError_t cudaDriverGetVersion(int* version) { return answer(version, 12040); }

cudaError_t cudaRuntimeGetVersion(int* version) { return answer(version, 12000); }

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  return answer(properties, {"The double", 7, 5, control.capacity});
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, void (* /*kernel*/)()) {
  return answer(attributes, {});
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  *total = control.capacity;
  return answer(free, control.capacity - bytes_in_use());
}

cudaError_t cudaMalloc(void** memory, size_t bytes) {
  return call([&] {
    ++control.counts.allocations;
    *memory = allocate(bytes);
    return *memory ? cudaSuccess : cudaErrorMemoryAllocation;
  });
}

/// It frees even when it fails, so that what is in use afterwards is the caller's leak.
cudaError_t cudaFree(void* memory) {
  const bool is_valid = !memory || release(memory);
  if (!is_valid) control.fault = "memory was freed that was not allocated";
  return call([] { return cudaSuccess; });
}

cudaError_t cudaMemset(void* memory, int value, size_t bytes) {
  return call([&] {
    if (!is_allocated(memory, bytes)) return cudaErrorInvalidValue;
    const Access access;
    std::memset(memory, value, bytes);
    return cudaSuccess;
  });
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  return call([&] {
    const bool is_upload = kind == cudaMemcpyHostToDevice;
    if (!is_allocated(is_upload ? to : from, bytes) || is_on_device(is_upload ? from : to))
      return cudaErrorInvalidValue;
    ++(is_upload ? control.counts.uploads : control.counts.waits);
    const Access access;
    std::memcpy(to, from, bytes);
    return cudaSuccess;
  });
}

cudaError_t cudaDeviceSynchronize() {
  ++control.counts.waits;
  return call([] { return cudaSuccess; });
}
// NOLINTEND(readability-identifier-naming)
