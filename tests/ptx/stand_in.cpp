#include "stand_in.h"

#include <cstring>
#include <memory>
#include <numeric>

#include "exec/cuda_api.h"

namespace ptx {
namespace {

std::unique_ptr<StandIn> present;

std::vector<int> all_of(int blocks) {
  std::vector<int> all(blocks);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// The blocks that are timed for a launch: all, or three runs that are long enough to share cached data as
/// all would.
std::vector<int> sample_of(int blocks) {
  constexpr int kRun = 160;
  constexpr int kMostWhole = 1000;
  if (blocks <= kMostWhole) return all_of(blocks);
  std::vector<int> sample;
  for (const int first : {0, (blocks - kRun) / 2, blocks - kRun}) {
    for (int k = 0; k < kRun; ++k) sample.push_back(first + k);
  }
  return sample;
}

}  // namespace

StandIn& stand_in() { return present ? *present : restart(); }

StandIn& restart(Settings settings) {
  present.reset();
  present = std::make_unique<StandIn>(std::move(settings));
  sinew::cuda_api::disable_graphs(std::nullopt);
  return *present;
}

Module& module() {
  static Module module(split(SINEW_PTX_FILES, ":"));
  return module;
}

std::map<const void*, std::string>& registered_kernels() {
  static std::map<const void*, std::string> names;
  return names;
}

StandIn::StandIn(Settings settings)
    : settings(std::move(settings)), memory(is_checking()), order_(this->settings.order_seed) {}

std::optional<KernelCall> StandIn::prepare(const void* function, dim3 grid, dim3 block, void** arguments) {
  const bool is_flat = grid.y == 1 && grid.z == 1 && block.y == 1 && block.z == 1;
  const bool fits =
      grid.x >= 1 && grid.x <= INT32_MAX && block.x >= 1 && block.x <= Interpreter::kMostWarps * kWarpSize;
  if (!is_flat || !fits) return std::nullopt;
  const Kernel& kernel = module().kernel(registered_kernels().at(function));
  KernelCall call{&kernel, static_cast<int>(grid.x), static_cast<int>(block.x),
                  std::vector<std::byte>(kernel.parameter_bytes)};
  for (const auto& [offset, bytes] : kernel.parameters)
    std::memcpy(&call.parameters[offset], *arguments++, bytes);
  return call;
}

bool StandIn::is_gate_shut(const KernelCall& call) {
  if (call.kernel->parameters.size() < 2) return false;
  sinew::cuda_api::LaunchControl control{};
  std::memcpy(&control, &call.parameters[call.kernel->parameters[1].offset], sizeof control);
  const std::byte* flag = memory.find(control.gate.open, sizeof(int));
  return flag && *reinterpret_cast<const int*>(flag) == 0;
}

void StandIn::run(const KernelCall& call, const GraphPlace& place) {
  const bool is_lost = (settings.lost_kernels_from >= 0 && counts.kernels >= settings.lost_kernels_from) ||
                       (place.node > 0 && call.kernel->name == settings.skipped_in_graphs);
  ++counts.kernels;
  if (is_lost || !fault.empty()) return;
  const bool is_shut = is_gate_shut(call);
  LaunchCost cost;
  try {
    if (const auto native = settings.native_kernels.find(call.kernel->name);
        native != settings.native_kernels.end()) {
      cost = sample(call, place, is_shut);
      if (!is_shut) native->second(call.parameters.data(), call.blocks);
    } else {
      std::vector<int> blocks = all_of(call.blocks);
      std::ranges::shuffle(blocks, order_);
      cost = interpret(call, place, blocks);
    }
  } catch (const Fault& found) {
    fault = call.kernel->name + ": " + found.what();
  }
  timeline.keep_device_busy(cost.microseconds + microseconds::kGap);

  KernelTally& tally = counts.by_kernel[call.kernel->name];
  ++tally.launches;
  tally.open_launches += is_shut ? 0 : 1;
  tally.most_blocks = std::max(tally.most_blocks, call.blocks);
  tally.most_barriers = std::max(tally.most_barriers, cost.barriers);
  tally.microseconds += cost.microseconds + microseconds::kGap;
  if (place.set_conditional)
    counts.most_barriers_in_loop = std::max(counts.most_barriers_in_loop, cost.barriers);
}

LaunchCost StandIn::interpret(const KernelCall& call, const GraphPlace& place, std::span<const int> blocks) {
  LaunchState launch{*call.kernel,
                     memory,
                     is_checking() ? nullptr : &caches_,
                     is_checking() ? &races_ : nullptr,
                     settings.order_seed % 2 == 0,
                     place.set_conditional,
                     call.parameters};
  return interpreter_.run(launch, blocks, call.blocks, call.threads);
}

/// Times a launch, or takes the time of the last one like it, and leaves memory as it was.
LaunchCost StandIn::sample(const KernelCall& call, const GraphPlace& place, bool is_shut) {
  if (settings.sampling_period == 0) return {};
  Sample& like = samples_[{call.kernel, call.blocks, place.node, is_shut}];
  if (like.launches++ % settings.sampling_period != 0) return like.cost;
  const std::vector<int> blocks = sample_of(call.blocks);
  if (std::ssize(blocks) < call.blocks) caches_.empty_l2();
  memory.begin_trial();
  like.cost = interpret(call, place, blocks);
  memory.end_trial();
  return like.cost;
}

void StandIn::begin_pinned_upload(const void* from, size_t bytes) {
  auto* host = static_cast<std::byte*>(const_cast<void*>(from));
  if (is_checking()) uploads_.push_back({host, {host, host + bytes}});
}

void StandIn::begin_pinned_download(void* to, const void* from, size_t bytes) {
  if (!is_checking()) return void(std::memcpy(to, from, bytes));
  const auto* device = static_cast<const std::byte*>(from);
  downloads_.push_back({static_cast<std::byte*>(to), {device, device + bytes}});
  std::memset(to, 0xFF, bytes);
}

cudaError_t StandIn::wait() {
  ++counts.waits;
  timeline.wait_for_device();
  for (const auto& [host, bytes] : std::exchange(uploads_, {})) {
    if (std::memcmp(host, bytes.data(), bytes.size()) != 0)
      fault = "the host changed memory that was still being copied";
  }
  for (const auto& [host, bytes] : std::exchange(downloads_, {})) std::ranges::copy(bytes, host);
  has_reported_fault_ = !fault.empty();
  return has_reported_fault_ ? cudaErrorLaunchFailure : cudaSuccess;
}

}  // namespace ptx
