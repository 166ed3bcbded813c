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

__global__ void probe() {}

}  // namespace

std::optional<std::string> obstacle() {
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) return "no NVIDIA driver was found";
  // This fails unless there is a device, and code for it in the build.
  cudaFuncAttributes attributes{};
  const cudaError_t status = cudaFuncGetAttributes(&attributes, probe);
  if (status == cudaSuccess) return std::nullopt;
  cudaGetLastError();
  return cudaGetErrorString(status);
}

void* allocate(size_t bytes) {
  void* memory = nullptr;
  check(cudaMalloc(&memory, bytes), "allocating device memory");
  const cudaError_t cleared = cudaMemset(memory, 0, bytes);
  if (cleared != cudaSuccess) cudaFree(memory);
  check(cleared, "clearing device memory");
  return memory;
}

void release(void* memory) noexcept { cudaFree(memory); }

void upload(void* to, const void* from, size_t bytes) {
  check(cudaMemcpy(to, from, bytes, cudaMemcpyHostToDevice), "copying to the device");
}

void download(void* to, const void* from, size_t bytes) {
  check(cudaMemcpy(to, from, bytes, cudaMemcpyDeviceToHost), "copying from the device");
}

void wait() { check(cudaDeviceSynchronize(), "waiting for the device"); }

void check_launch(const char* kernel) { check(cudaGetLastError(), kernel); }

}  // namespace sinew::cuda_api
