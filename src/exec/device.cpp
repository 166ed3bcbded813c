#include "sinew/device.h"

#include <tbb/global_control.h>
#include <tbb/info.h>

#include <algorithm>
#include <cstring>

#include "exec/crew.h"
#include "exec/host_memory.h"
#include "exec/launch.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

Target widest_in_processor() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
      __builtin_cpu_supports("avx512dq"))
    return Target::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Target::avx2;
#endif
  return Target::simd128;
}

/// The widest target, up to a limit, that this build has and this processor runs.
Target widest_simd(Target limit = Target::avx512) {
  Target widest = Target::scalar;
  for (const Target target : detail::built_cpu_targets()) {
    if (target <= std::min(limit, widest_in_processor())) widest = target;
  }
  return widest;
}

int thread_count(Target target, int asked) {
  if (target == Target::scalar || target == Target::cuda) return 1;
  // TBB runs no more threads than there are cores, unless the program has raised its limit.
  const auto most =
      static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  return std::min(asked > 0 ? asked : tbb::info::default_concurrency(), most);
}

}  // namespace

std::string_view name_of(Target target) {
  constexpr std::string_view kNames[] = {"scalar", "128-bit SIMD", "AVX2", "AVX-512", "CUDA"};
  return kNames[static_cast<int>(target)];
}

std::optional<std::string> cuda_obstacle() { return cuda_api::obstacle(); }

std::vector<Target> available_targets() {
  std::vector<Target> targets;
  for (const Target target : detail::built_cpu_targets()) {
    if (target <= widest_in_processor()) targets.push_back(target);
  }
  if (!cuda_obstacle()) targets.push_back(Target::cuda);
  return targets;
}

Target choose_target(Backend backend) {
  if (backend == Backend::scalar) return Target::scalar;
  if (backend == Backend::cpu) return widest_simd();
  const auto obstacle = cuda_obstacle();
  if (obstacle && backend == Backend::cuda) throw InputError("--backend cuda: {}", *obstacle);
  return obstacle ? widest_simd() : Target::cuda;
}

struct Device::Pool : Crew {
  using Crew::Crew;
};

Device::Device(Target target, int threads)
    : target_(target == Target::cuda ? target : widest_simd(target)),
      threads_(thread_count(target_, threads)),
      pool_(std::make_unique<Pool>(threads_)) {}

Device::~Device() { release(scratch_); }

std::string_view Device::backend_name() const {
  return target_ == Target::scalar ? "scalar" : target_ == Target::cuda ? "cuda" : "cpu";
}

void* Device::allocate(size_t bytes) {
  if (bytes == 0) return nullptr;
  return is_remote() ? stream().allocate(bytes) : host_memory::allocate(bytes);
}

void Device::release(void* memory) noexcept {
  if (stream_) return stream_->release(memory);
  host_memory::release(memory);
}

void Device::upload(void* to, const void* from, size_t bytes) {
  if (bytes == 0) return;
  if (is_remote()) return stream().upload(to, from, bytes);
  std::memcpy(to, from, bytes);
}

void Device::download(void* to, const void* from, size_t bytes) {
  if (bytes == 0) return;
  if (is_remote()) return stream().download(to, from, bytes);
  std::memcpy(to, from, bytes);
}

void Device::copy(void* to, const void* from, size_t bytes) {
  if (bytes == 0) return;
  if (is_remote()) return stream().copy(to, from, bytes);
  std::memcpy(to, from, bytes);
}

void Device::wait() {
  if (stream_) stream_->wait();
}

cuda_api::Stream& Device::stream() {
  if (!stream_) stream_ = cuda_api::open_stream();
  return *stream_;
}

void* Device::scratch(size_t bytes) {
  if (bytes > scratch_bytes_) {
    release(std::exchange(scratch_, allocate(2 * bytes)));
    scratch_bytes_ = 2 * bytes;
  }
  return scratch_;
}

void Device::share_out(int count, Work work, const void* context) { pool_->run(count, work, context); }

}  // namespace sinew
