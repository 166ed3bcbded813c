// What the driver and the device can do.
#include <fmt/core.h>

#include <cstdlib>
#include <mutex>

#include "exec/cuda/own_kernels.h"
#include "exec/cuda/status.h"
#include "exec/cuda_api.h"

namespace sinew::cuda_api {
namespace {

/// The first version of CUDA whose graphs can loop.
constexpr int kLoopingVersion = 12040;

std::mutex objection_mutex;
std::optional<std::string> objection_to_graphs;

std::string as_version(int number) { return fmt::format("{}.{}", number / 1000, number % 1000 / 10); }

/// The newest CUDA that the driver serves, or zero if there is no driver.
int driver_version() {
  int version = 0;
  return has_failed(cudaDriverGetVersion(&version)) ? 0 : version;
}

}  // namespace

bool is_built() { return true; }

std::optional<std::string> obstacle() {
  const int driver = driver_version();
  if (driver == 0) return "no NVIDIA driver was found";
  if (driver / 1000 < CUDART_VERSION / 1000) {
    return fmt::format(
        "the NVIDIA driver serves CUDA up to {}, and this build is for {}; update the driver, or build with "
        "an older toolkit",
        as_version(driver), as_version(CUDART_VERSION));
  }
  // This fails unless there is a device, and code for it in the build.
  cudaFuncAttributes attributes{};
  const cudaError_t status = cudaFuncGetAttributes(&attributes, probe_function());
  if (has_failed(status)) return cudaGetErrorString(status);
  return std::nullopt;
}

std::string describe() {
  cudaDeviceProp device{};
  check(cudaGetDeviceProperties(&device, 0), "asking about the device");
  return fmt::format("{}, sm_{}{}, {} multiprocessors, {}, driver for CUDA {}, runtime {}",
                     static_cast<const char*>(device.name), device.major, device.minor,
                     device.multiProcessorCount, in_megabytes(device.totalGlobalMem),
                     as_version(driver_version()), as_version(CUDART_VERSION));
}

std::optional<std::string> graph_obstacle() {
  if (CUDART_VERSION < kLoopingVersion) return "this build's toolkit is older than CUDA 12.4";
  if (driver_version() < kLoopingVersion) return "the driver is older than CUDA 12.4";
  if (std::getenv("SINEW_NO_GRAPHS")) return "SINEW_NO_GRAPHS is set";
  const std::lock_guard lock(objection_mutex);
  return objection_to_graphs;
}

void disable_graphs(const std::optional<std::string>& reason) {
  const std::lock_guard lock(objection_mutex);
  objection_to_graphs = reason;
}

}  // namespace sinew::cuda_api
