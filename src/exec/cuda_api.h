// All that Sinew asks of the CUDA runtime. A call that fails throws std::runtime_error. The folder cuda/
// implements it, or no_cuda.cpp in a build without CUDA.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "exec/gate.h"

namespace sinew::cuda_api {

inline constexpr int kThreadsInBlock = 128;

bool is_built();

std::optional<std::string> obstacle();

/// The device and the versions, for a report.
std::string describe();

/// Why loops are not run as graphs, if they are not. The reason holds for the whole process.
std::optional<std::string> graph_obstacle();

/// Turns graphs off and records the reason. An empty `reason` lets them be tried again.
void disable_graphs(const std::optional<std::string>& reason);

/// The second argument of every kernel.
struct LaunchControl {
  Gate gate;
  unsigned* arrivals;  ///< Counts the blocks that have finished. It is zero between launches.
};

struct Launch {
  const char* name;
  const void* function;
  int blocks;
  std::span<const std::byte> kernel;  ///< The function's first argument.
  Gate gate;
};

/// A queue of work for the GPU, which does it in order. No call waits for that, unless it says so.
class Stream {
 public:
  virtual ~Stream() = default;

  /// The memory is zeroed. What is released is kept for later allocations.
  virtual void* allocate(size_t bytes) = 0;
  virtual void release(void* memory) noexcept = 0;

  /// Allocates page-locked host memory, which the GPU can copy to asynchronously.
  virtual void* allocate_pinned(size_t bytes) = 0;
  virtual void release_pinned(void* memory) noexcept = 0;

  /// The caller may change `from` as soon as this returns. It waits only when the staging buffer is full.
  virtual void upload(void* to, const void* from, size_t bytes) = 0;
  /// Waits for the copy, and so for all earlier work.
  virtual void download(void* to, const void* from, size_t bytes) = 0;
  /// The bytes are there after the next wait.
  virtual void download_to_pinned(void* to, const void* from, size_t bytes) = 0;
  virtual void copy(void* to, const void* from, size_t bytes) = 0;

  virtual void launch(const Launch& launch) = 0;

  virtual void wait() = 0;
  virtual long count_waits() const = 0;

  /// These two serve exec/loop.h. The first returns false, and has launched nothing, if there are no graphs.
  virtual bool repeat_as_graph(Gate gate, int most_turns, const std::function<void()>& body) = 0;
  virtual void only_if(Gate gate, const std::function<void()>& body) = 0;
};

std::unique_ptr<Stream> open_stream();

}  // namespace sinew::cuda_api
