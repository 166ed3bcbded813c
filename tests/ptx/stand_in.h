// A stand-in for a GPU and its runtime, which interprets the PTX that nvcc makes of Sinew's kernels. A
// program that links it calls it in place of libcudart. docs/cuda.md says what it can and cannot show.
#pragma once

#include <cuda_runtime_api.h>

#include <optional>
#include <random>
#include <tuple>

#include "interpreter.h"
#include "module.h"
#include "timeline.h"

namespace ptx {

/// The same kernel, compiled for the CPU.
using NativeKernel = std::function<void(const std::byte* kernel, int teams)>;

struct Settings {
  /// Empty for checking, where every launch is interpreted and every access examined. Otherwise these kernels
  /// give the results, and the interpreter only models the time of some launches.
  std::map<std::string, NativeKernel> native_kernels;
  int sampling_period =
      1;  ///< One in so many like launches is timed, and stands for the others. Zero times none.

  unsigned order_seed =
      1;  ///< For the order of blocks. An even one also reverses warps, and lanes in atomics.
  size_t capacity = size_t{24} << 30;
  int driver_version = CUDART_VERSION;

  // These make things go wrong.
  long failing_call = -1;       ///< By `Counts::calls`.
  long lost_kernels_from = -1;  ///< From this one on, kernels do nothing.
  bool refuses_graphs = false;
  std::string skipped_in_graphs;  ///< The name of a kernel.
};

struct KernelTally {
  long launches = 0;
  long open_launches = 0;  ///< Those whose gate was not shut.
  int most_blocks = 0, most_barriers = 0;
  double microseconds = 0;
};

struct Counts {
  long calls = 0;     ///< Of any kind that can be made to fail.
  long launches = 0;  ///< By the host, of a kernel or of a whole graph.
  long kernels = 0;   ///< That the device began, in graphs too.
  long waits = 0;
  long allocations = 0;
  long instantiations = 0;
  long uploads = 0, downloads = 0;
  long uploaded_bytes = 0, downloaded_bytes = 0;
  int most_barriers_in_loop = 0;
  std::map<std::string, KernelTally> by_kernel;
};

/// A launch's own copy of its arguments.
struct KernelCall {
  const Kernel* kernel = nullptr;
  int blocks = 0, threads = 0;
  std::vector<std::byte> parameters;
};

/// Where in a graph a kernel is run.
struct GraphPlace {
  int node = 0;
  std::function<void(uint64_t handle, unsigned value)> set_conditional;
};

class StandIn {
 public:
  explicit StandIn(Settings settings);

  bool is_checking() const { return settings.native_kernels.empty(); }

  /// Returns nothing if the launch is one that CUDA refuses.
  std::optional<KernelCall> prepare(const void* function, dim3 grid, dim3 block, void** arguments);
  void run(const KernelCall& call, const GraphPlace& place = {});

  /// Wraps a call of the runtime, which may be chosen to fail. Nothing succeeds after a fault has come to
  /// light.
  template <class Call>
  cudaError_t serve(Call call) {
    timeline.enter_runtime();
    const bool fails = counts.calls++ == settings.failing_call;
    const cudaError_t status = has_reported_fault_ ? cudaErrorLaunchFailure
                               : fails             ? cudaErrorUnknown
                                                   : call();
    timeline.leave_runtime();
    return status;
  }

  /// A kernel's fault comes to light only here.
  cudaError_t wait();

  /// A copy from or to pinned memory, which lasts until the next wait.
  void begin_pinned_upload(const void* from, size_t bytes);
  void begin_pinned_download(void* to, const void* from, size_t bytes);

  Settings settings;
  Counts counts;
  Timeline timeline;
  DeviceMemory memory;
  std::map<const std::byte*, size_t> pinned;  ///< Their sizes.
  int live_handles = 0;                       ///< Streams and graphs.
  std::string fault;

 private:
  struct Transfer {
    std::byte* host;
    std::vector<std::byte> bytes;
  };
  struct Sample {
    long launches = 0;
    LaunchCost cost;
  };

  bool is_gate_shut(const KernelCall& call);
  LaunchCost interpret(const KernelCall& call, const GraphPlace& place, std::span<const int> blocks);
  LaunchCost sample(const KernelCall& call, const GraphPlace& place, bool is_shut);

  Interpreter interpreter_;
  Caches caches_;
  Races races_;
  std::minstd_rand order_;
  std::map<std::tuple<const Kernel*, int, int, bool>, Sample> samples_;
  std::vector<Transfer> uploads_, downloads_;
  bool has_reported_fault_ = false;
};

/// The one that the runtime's functions use.
StandIn& stand_in();

/// Replaces it with a new one. Nothing of the old one's may still be in use.
StandIn& restart(Settings settings = {});

Module& module();

/// The mangled name of each kernel, by the address that stands for it on the host.
std::map<const void*, std::string>& registered_kernels();

/// All of Sinew's kernels, for the widest SIMD that this machine has.
std::map<std::string, NativeKernel> native_kernels();

}  // namespace ptx
