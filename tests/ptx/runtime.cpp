// The functions of the CUDA runtime that Sinew calls, apart from those of graphs. All streams are one.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "stand_in.h"

using ptx::stand_in;
namespace microseconds = ptx::microseconds;

struct CUstream_st {};

namespace {

bool is_pinned(const void* address, size_t bytes) {
  const auto* start = static_cast<const std::byte*>(address);
  const auto after = stand_in().pinned.upper_bound(start);
  return after != stand_in().pinned.begin() &&
         start + bytes <= std::prev(after)->first + std::prev(after)->second;
}

void note_allocation() {
  ++stand_in().counts.allocations;
  stand_in().timeline.keep_host_busy(microseconds::kAllocation);
}

/// Freeing waits for the device. It takes effect even if it reports an error, so that tests can look for
/// leaks after any.
template <class Release>
cudaError_t free_with(Release release) {
  stand_in().timeline.enter_runtime();
  const cudaError_t status = stand_in().wait();
  stand_in().timeline.keep_host_busy(microseconds::kAllocation);
  if (!release()) stand_in().fault = "memory was freed that was not allocated";
  stand_in().timeline.leave_runtime();
  return status;
}

/// Charges a copy between the host and the device, which waits unless the host's memory is pinned.
cudaError_t cross_bus(bool is_host_pinned, size_t bytes) {
  ptx::Timeline& timeline = stand_in().timeline;
  const auto size = static_cast<double>(bytes);
  if (is_host_pinned) {
    timeline.keep_device_busy(microseconds::kPinnedCopy + size / ptx::bus::kPinnedBytesPerMicrosecond);
    return cudaSuccess;
  }
  const cudaError_t status = stand_in().wait();
  timeline.keep_host_busy(microseconds::kPageableCopy + size / ptx::bus::kPageableBytesPerMicrosecond);
  return status;
}

cudaError_t upload(std::byte* to, const void* from, size_t bytes) {
  ++stand_in().counts.uploads;
  stand_in().counts.uploaded_bytes += static_cast<long>(bytes);
  std::memcpy(to, from, bytes);
  if (is_pinned(from, bytes)) stand_in().begin_pinned_upload(from, bytes);
  return cross_bus(is_pinned(from, bytes), bytes);
}

cudaError_t download(void* to, const std::byte* from, size_t bytes) {
  ++stand_in().counts.downloads;
  stand_in().counts.downloaded_bytes += static_cast<long>(bytes);
  is_pinned(to, bytes) ? stand_in().begin_pinned_download(to, from, bytes)
                       : void(std::memcpy(to, from, bytes));
  return cross_bus(is_pinned(to, bytes), bytes);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): the names
// are NVIDIA's.
extern "C" {

// The code that nvcc adds to each file calls these.
void** __cudaRegisterFatBinary(void* binary) { return static_cast<void**>(binary); }
void __cudaRegisterFatBinaryEnd() {}
void __cudaUnregisterFatBinary() {}
void __cudaRegisterFunction(void** /*binary*/, const char* function, char* /*unused*/, const char* name) {
  ptx::registered_kernels()[function] = name;
}
void __cudaRegisterVar() {}
void __cudaInitModule() {}

// These serve launches with <<<>>>, of which Sinew has none.
void __cudaGetKernel() { std::abort(); }
void __cudaLaunchKernel() { std::abort(); }
void __cudaPopCallConfiguration() { std::abort(); }

cudaError_t cudaGetLastError() { return cudaSuccess; }

const char* cudaGetErrorString(cudaError_t error) {
  switch (error) {
    case cudaErrorLaunchFailure:
      return stand_in().fault.c_str();
    case cudaErrorUnknown:
      return "a chosen failure";
    case cudaErrorInvalidConfiguration:
      return "invalid configuration";
    case cudaErrorNotSupported:
      return "not supported";
    default:
      return "invalid argument";
  }
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = stand_in().settings.driver_version;
  return cudaSuccess;
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, const void* function) {
  return ptx::registered_kernels().contains(function) ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  *properties = {};
  std::snprintf(properties->name, sizeof properties->name, "An interpreter of PTX");
  properties->major = 8;
  properties->minor = 9;
  properties->multiProcessorCount = ptx::chip::kMultiprocessors;
  properties->totalGlobalMem = stand_in().settings.capacity;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  *total = stand_in().settings.capacity;
  *free = *total - std::min(*total, stand_in().memory.bytes_in_use());
  return cudaSuccess;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return stand_in().serve([&] {
    *stream = new CUstream_st;
    ++stand_in().live_handles;
    return cudaSuccess;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete stream;
  --stand_in().live_handles;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t /*stream*/) {
  return stand_in().serve([] { return stand_in().wait(); });
}

cudaError_t cudaMalloc(void** address, size_t bytes) {
  return stand_in().serve([&] {
    note_allocation();
    const bool fits = stand_in().memory.bytes_in_use() + bytes <= stand_in().settings.capacity;
    *address = fits ? stand_in().memory.allocate(bytes) : nullptr;
    return *address ? cudaSuccess : cudaErrorMemoryAllocation;
  });
}

cudaError_t cudaFree(void* address) {
  return free_with([&] { return stand_in().memory.release(address); });
}

cudaError_t cudaMallocHost(void** address, size_t bytes) {
  return stand_in().serve([&] {
    note_allocation();
    *address = std::memset(std::malloc(bytes), 0xFF, bytes);
    stand_in().pinned[static_cast<std::byte*>(*address)] = bytes;
    return cudaSuccess;
  });
}

cudaError_t cudaFreeHost(void* address) {
  return free_with([&] {
    const bool is_known = stand_in().pinned.erase(static_cast<std::byte*>(address)) > 0;
    if (is_known) std::free(address);
    return is_known;
  });
}

cudaError_t cudaMemsetAsync(void* address, int value, size_t bytes, cudaStream_t /*stream*/) {
  return stand_in().serve([&] {
    std::byte* kept = stand_in().memory.find(address, bytes);
    if (!kept) return cudaErrorInvalidValue;
    std::memset(kept, value, bytes);
    stand_in().timeline.keep_host_busy(microseconds::kLaunch);
    stand_in().timeline.keep_device_busy(microseconds::kGap +
                                         static_cast<double>(bytes) / ptx::chip::kMemoryBytesPerMicrosecond);
    return cudaSuccess;
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t /*stream*/) {
  return stand_in().serve([&] {
    std::byte* target = stand_in().memory.find(to, bytes);
    const std::byte* source = stand_in().memory.find(from, bytes);
    stand_in().timeline.keep_host_busy(microseconds::kLaunch);
    if (kind == cudaMemcpyHostToDevice && target && !source) return upload(target, from, bytes);
    if (kind == cudaMemcpyDeviceToHost && source && !target) return download(to, source, bytes);
    if (kind != cudaMemcpyDeviceToDevice || !source || !target) return cudaErrorInvalidValue;
    std::memcpy(target, source, bytes);
    stand_in().timeline.keep_device_busy(
        microseconds::kPinnedCopy + 2 * static_cast<double>(bytes) / ptx::chip::kMemoryBytesPerMicrosecond);
    return cudaSuccess;
  });
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments,
                             size_t /*shared_bytes*/, cudaStream_t /*stream*/) {
  return stand_in().serve([&] {
    const auto call = stand_in().prepare(function, grid, block, arguments);
    if (!call) return cudaErrorInvalidConfiguration;
    ++stand_in().counts.launches;
    stand_in().timeline.keep_host_busy(microseconds::kLaunch);
    stand_in().run(*call);
    return cudaSuccess;
  });
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
