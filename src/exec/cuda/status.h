#pragma once

#include <cuda_runtime_api.h>

#include <stdexcept>
#include <string>

namespace sinew::cuda_api {

/// Also clears the runtime's last error, which would otherwise be blamed on a later CUDA call.
inline bool has_failed(cudaError_t status) {
  if (status != cudaSuccess) cudaGetLastError();
  return status != cudaSuccess;
}

inline void check(cudaError_t status, const char* doing) {
  if (has_failed(status))
    throw std::runtime_error(std::string("CUDA failed in ") + doing + ": " + cudaGetErrorString(status));
}

inline std::string in_megabytes(size_t bytes) {
  return std::to_string((bytes + 999'999) / 1'000'000) + " MB";
}

}  // namespace sinew::cuda_api
