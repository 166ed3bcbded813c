#include "exec/cuda_api.h"

#include <cuda_runtime.h>

#include <stdexcept>

namespace sinew::cuda_api {
namespace {

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Or the next launch would take the blame.
  throw std::runtime_error(std::string("CUDA failed in ") + doing + ": " + cudaGetErrorString(status));
}

std::string in_megabytes(size_t bytes) { return std::to_string((bytes + 999'999) / 1'000'000) + " MB"; }

std::string as_version(int number) {
  return std::to_string(number / 1000) + "." + std::to_string(number % 1000 / 10);
}

[[noreturn]] void fail_for_memory(size_t bytes) {
  size_t free = 0, total = 0;
  const bool is_known = cudaMemGetInfo(&free, &total) == cudaSuccess;
  cudaGetLastError();
  throw std::runtime_error(
      "the GPU is out of memory: CUDA was asked for " + in_megabytes(bytes) + " more" +
      (is_known ? ", with " + in_megabytes(free) + " of " + in_megabytes(total) + " free" : "") +
      "; try fewer particles, or --backend cpu");
}

__global__ void probe() {}

}  // namespace

bool is_built() { return true; }

std::optional<std::string> obstacle() {
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) {
    cudaGetLastError();
    return "no NVIDIA driver was found";
  }
  // This fails unless there is a device, and code for it in the build.
  cudaFuncAttributes attributes{};
  const cudaError_t status = cudaFuncGetAttributes(&attributes, probe);
  if (status == cudaSuccess) return std::nullopt;
  cudaGetLastError();
  return cudaGetErrorString(status);
}

std::string describe() {
  int driver = 0, runtime = 0;
  cudaDeviceProp device{};
  check(cudaDriverGetVersion(&driver), "asking for versions");
  check(cudaRuntimeGetVersion(&runtime), "asking for versions");
  check(cudaGetDeviceProperties(&device, 0), "asking about the device");
  return std::string(device.name) + ", sm_" + std::to_string(10 * device.major + device.minor) + ", " +
         in_megabytes(device.totalGlobalMem) + ", driver " + as_version(driver) + ", runtime " +
         as_version(runtime);
}

void* allocate(size_t bytes) {
  void* memory = nullptr;
  const cudaError_t status = cudaMalloc(&memory, bytes);
  if (status == cudaErrorMemoryAllocation) fail_for_memory(bytes);
  check(status, "allocating device memory");
  const cudaError_t cleared = cudaMemset(memory, 0, bytes);
  if (cleared != cudaSuccess) cudaFree(memory);
  check(cleared, "clearing device memory");
  return memory;
}

void release(void* memory) noexcept {
  if (cudaFree(memory) != cudaSuccess)
    cudaGetLastError();  // A lasting fault comes up again in the next call.
}

void upload(void* to, const void* from, size_t bytes) {
  check(cudaMemcpy(to, from, bytes, cudaMemcpyHostToDevice), "copying to the device");
}

void download(void* to, const void* from, size_t bytes) {
  check(cudaMemcpy(to, from, bytes, cudaMemcpyDeviceToHost), "copying from the device");
}

void wait() { check(cudaDeviceSynchronize(), "waiting for the device"); }

void check_launch(const char* kernel) { check(cudaGetLastError(), kernel); }

}  // namespace sinew::cuda_api
