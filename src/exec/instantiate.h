// For kernels.cpp files only. The build compiles each of them once per target, named by SINEW_TARGET.
// A target that the build leaves out gets launches that only fail.
#pragma once

// A file that wants only the list of kernels defines this macro itself.
#ifndef SINEW_FOR_EACH_TEAM
#include <stdexcept>

#ifdef __CUDACC__
#include "exec/cuda_team.h"
#elif defined(SINEW_TARGET_IS_LEFT_OUT)
#include "exec/launch.h"
#else
#include "exec/cpu_team.h"
#include "math/wide_quad.h"
#endif

namespace sinew::detail {

template <Target kTarget, class Kernel>
void launch([[maybe_unused]] Device& device, [[maybe_unused]] int teams,
            [[maybe_unused]] const Kernel& kernel, [[maybe_unused]] Gate gate) {
  static_assert(
      std::is_trivially_copyable_v<Kernel> && sizeof kernel + sizeof(cuda_api::LaunchControl) <= 4096,
      "CUDA copies a kernel's arguments, and takes at most 4 KB");
#ifdef __CUDACC__
  device.stream().launch({Kernel::kName,
                          reinterpret_cast<const void*>(run_teams<Kernel>),
                          teams,
                          {reinterpret_cast<const std::byte*>(&kernel), sizeof kernel},
                          gate});
#elif defined(SINEW_TARGET_IS_LEFT_OUT)
  throw std::logic_error("this build has no kernels for the device's target");
#else
  using Lane = std::conditional_t<kTarget == Target::scalar, float, Wide>;
  if constexpr (kTarget != Target::cuda) {
    if (gate.is_shut()) return;
    device.share_out(teams, run_teams<Lane, Kernel>, &kernel);
    if constexpr (Concludes<Kernel, CpuTeam<Lane> >)
      device.share_out(1, run_conclusion<Lane, Kernel>, &kernel);
  }
#endif
}

}  // namespace sinew::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SINEW_FOR_EACH_TEAM(Kernel) \
  template void detail::launch<Target::SINEW_TARGET>(Device&, int, const Kernel&, Gate)
// NOLINTEND(bugprone-macro-parentheses)
#endif

#define SINEW_FOR_EACH(Kernel) SINEW_FOR_EACH_TEAM(detail::Each<Kernel>)
#define SINEW_REDUCE(Kernel) SINEW_FOR_EACH_TEAM(detail::Reduce<Kernel>)
