// Where a simulation runs.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sinew {

namespace cuda_api {
class Stream;
}

enum class Backend { automatic, cuda, cpu, scalar };

/// What a kernel is compiled for. The `cpu` back end takes the widest SIMD that the processor has.
enum class Target { scalar, simd128, avx2, avx512, cuda };

std::string_view name_of(Target target);

/// The targets that this build and this machine can run, slowest first.
std::vector<Target> available_targets();

/// Why the `cuda` back end cannot be used, if it cannot.
std::optional<std::string> cuda_obstacle();

/// The best target for a back end, without the checks of self_test.h. Throws InputError if there is none.
Target choose_target(Backend backend);

/// The part of a step that a kernel belongs to.
enum class StepStage { forces, solver, contact, other };

/// Where kernels run and their memory lives. One thread at a time may use a device.
class Device {
 public:
  /// Zero threads means one for each core. Only the `cpu` back end uses more than one. SIMD that the build or
  /// the processor lacks gives way to the next narrower target.
  explicit Device(Target target, int threads = 0);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  Target target() const { return target_; }
  std::string_view backend_name() const;
  int threads() const { return threads_; }

  /// Whether kernels run asynchronously to the host, so that reading a result means waiting for them.
  bool is_remote() const { return target_ == Target::cuda; }

  /// The memory is zeroed, and aligned for any SIMD width.
  void* allocate(size_t bytes);
  void release(void* memory) noexcept;
  void upload(void* to, const void* from, size_t bytes);
  void download(void* to, const void* from, size_t bytes);

  /// Copies from one place in the device's memory to another.
  void copy(void* to, const void* from, size_t bytes);

  /// Working memory, valid until the next call.
  void* scratch(size_t bytes);

  /// Calls `work(context, begin, end)` on ranges that cover [0, count), from the host's threads.
  using Work = void (*)(const void* context, int begin, int end);
  void share_out(int count, Work work, const void* context);

  /// Seconds by kernel name. While `profile` is set, a remote device waits after each launch.
  using Profile = std::map<std::string_view, double>;
  std::optional<Profile> profile;

  /// The same seconds by stage. They are added up only while there is a `profile`.
  using StageProfile = std::map<StepStage, double>;
  StageProfile stage_profile;

  /// Whether launches consult a kernel's skips(), to leave out idle bodies. It is for Sinew's own use.
  bool may_skip = false;

  void wait();

  /// The queue of a remote device, for Sinew's own use.
  cuda_api::Stream& stream();

 private:
  struct Pool;
  Target target_;
  int threads_;
  std::unique_ptr<Pool> pool_;
  std::unique_ptr<cuda_api::Stream> stream_;
  void* scratch_ = nullptr;
  size_t scratch_bytes_ = 0;
};

}  // namespace sinew
