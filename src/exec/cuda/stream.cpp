#include <algorithm>
#include <cstring>
#include <list>
#include <utility>

#include "exec/cuda/loop_graph.h"
#include "exec/cuda/memory_pool.h"
#include "exec/cuda/status.h"
#include "exec/cuda_api.h"

namespace sinew::cuda_api {
namespace {

class CudaStream final : public Stream {
 public:
  CudaStream() { check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "opening a stream"); }

  ~CudaStream() override {
    has_failed(cudaStreamSynchronize(stream_));
    graphs_.clear();
    release(counters_);
    release_pinned(staging_);
    has_failed(cudaStreamDestroy(stream_));
  }

  /// This is separate from the constructor so that the destructor runs if an allocation fails.
  void allocate_own_memory() {
    counters_ = static_cast<Counters*>(allocate(sizeof(Counters)));
    staging_ = static_cast<std::byte*>(allocate_pinned(kStagingBytes));
  }

  void* allocate(size_t bytes) override {
    void* memory = device_pool_.take(bytes);
    const cudaError_t cleared = cudaMemsetAsync(memory, 0, bytes, stream_);
    if (cleared != cudaSuccess) device_pool_.give_back(memory);
    check(cleared, "clearing device memory");
    return memory;
  }

  void release(void* memory) noexcept override {
    if (!memory) return;
    script_ ? released_in_loop_.push_back(memory) : device_pool_.give_back(memory);
  }

  void* allocate_pinned(size_t bytes) override { return pinned_pool_.take(bytes); }

  void release_pinned(void* memory) noexcept override {
    if (memory) pinned_pool_.give_back(memory);
  }

  void upload(void* to, const void* from, size_t bytes) override {
    for (size_t done = 0; done < bytes; done += kStagingBytes) {
      const size_t part = std::min(bytes - done, kStagingBytes);
      void* staged = std::memcpy(stage(part), static_cast<const std::byte*>(from) + done, part);
      enqueue_copy(static_cast<std::byte*>(to) + done, staged, part, cudaMemcpyHostToDevice,
                   "copying to the device");
    }
  }

  void download(void* to, const void* from, size_t bytes) override {
    for (size_t done = 0; done < bytes; done += kStagingBytes) {
      const size_t part = std::min(bytes - done, kStagingBytes);
      void* staged = stage(part);
      download_to_pinned(staged, static_cast<const std::byte*>(from) + done, part);
      wait();
      std::memcpy(static_cast<std::byte*>(to) + done, staged, part);
    }
  }

  void download_to_pinned(void* to, const void* from, size_t bytes) override {
    enqueue_copy(to, from, bytes, cudaMemcpyDeviceToHost, "copying from the device");
  }

  void copy(void* to, const void* from, size_t bytes) override {
    enqueue_copy(to, from, bytes, cudaMemcpyDeviceToDevice, "copying on the device");
  }

  void launch(const Launch& launch) override {
    if (script_) {
      return script_->push_back({LoopLine::Kind::launch,
                                 launch.gate,
                                 0,
                                 launch.function,
                                 launch.blocks,
                                 {launch.kernel.begin(), launch.kernel.end()}});
    }
    LaunchControl control{launch.gate, &counters_->arrivals};
    void* arguments[] = {const_cast<std::byte*>(launch.kernel.data()), &control};
    check(
        cudaLaunchKernel(launch.function, dim3(launch.blocks), dim3(kThreadsInBlock), arguments, 0, stream_),
        launch.name);
  }

  void wait() override {
    refuse_in_loop("waiting for the device");
    check(cudaStreamSynchronize(stream_), "waiting for the device");
    staged_ = 0;
    ++waits_;
  }

  long count_waits() const override { return waits_; }

  bool repeat_as_graph(Gate gate, int most_turns, const std::function<void()>& body) override {
    refuse_in_loop("starting a loop");
    if (graph_obstacle()) return false;
    LoopScript script = record_loop(gate, most_turns, body);
    try {
      graph_for(std::move(script)).launch(stream_);
    } catch (const std::runtime_error& error) {
      graphs_.clear();
      wait();  // This throws if the fault is the device's, and not the graph's.
      disable_graphs(error.what());
    }
    for (void* memory : std::exchange(released_in_loop_, {})) release(memory);
    return !graphs_.empty();
  }

  void only_if(Gate gate, const std::function<void()>& body) override {
    if (!script_) return body();
    script_->push_back({LoopLine::Kind::begin_if, gate});
    body();
    script_->push_back({LoopLine::Kind::end, gate});
  }

 private:
  static constexpr size_t kStagingBytes = 8 << 20;
  static constexpr size_t kMostGraphs = 16;

  void refuse_in_loop(const char* doing) const {
    if (script_)
      throw std::logic_error(std::string("a loop that the device runs by itself has no place for ") + doing);
  }

  /// Pinned memory that no copy is using. A copy from ordinary memory would wait for all earlier work.
  std::byte* stage(size_t bytes) {
    constexpr size_t kAlignment = 64;
    if (staged_ + bytes > kStagingBytes) wait();
    return staging_ + std::exchange(staged_, staged_ + (bytes + kAlignment - 1) / kAlignment * kAlignment);
  }

  void enqueue_copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind, const char* doing) {
    refuse_in_loop(doing);
    check(cudaMemcpyAsync(to, from, bytes, kind, stream_), doing);
  }

  LoopScript record_loop(Gate gate, int most_turns, const std::function<void()>& body) {
    script_ = LoopScript{{LoopLine::Kind::begin_while, gate, most_turns}};
    try {
      body();
    } catch (...) {
      script_.reset();
      for (void* memory : std::exchange(released_in_loop_, {})) release(memory);
      throw;
    }
    script_->push_back({LoopLine::Kind::end, gate});
    return *std::exchange(script_, std::nullopt);
  }

  LoopGraph& graph_for(LoopScript script) {
    const auto known =
        std::ranges::find_if(graphs_, [&](const LoopGraph& graph) { return graph.has_shape_of(script); });
    if (known != graphs_.end()) {
      graphs_.splice(graphs_.begin(), graphs_, known);
      known->update(std::move(script));
      return *known;
    }
    if (graphs_.size() == kMostGraphs) graphs_.pop_back();
    return graphs_.emplace_front(std::move(script), counters_);
  }

  cudaStream_t stream_ = nullptr;
  MemoryPool device_pool_{MemoryPool::Kind::device};
  MemoryPool pinned_pool_{MemoryPool::Kind::pinned};
  Counters* counters_ = nullptr;
  std::byte* staging_ = nullptr;
  size_t staged_ = 0;  ///< The bytes of `staging_` used since the last wait.
  long waits_ = 0;

  std::optional<LoopScript> script_;     ///< While this is set, launches are only recorded.
  std::vector<void*> released_in_loop_;  ///< The recorded launches may still use these.
  std::list<LoopGraph> graphs_;          ///< The most recently used comes first.
};

}  // namespace

std::unique_ptr<Stream> open_stream() {
  auto stream = std::make_unique<CudaStream>();
  stream->allocate_own_memory();
  return stream;
}

}  // namespace sinew::cuda_api
