// For kernels.cpp files only. The build compiles each of them once per target, named by SINEW_TARGET.
#pragma once

#ifdef __CUDACC__
#include "exec/cuda_team.h"
#else
#include "exec/cpu_team.h"
#include "math/wide_quad.h"
#endif

namespace sinew::detail {

template <Target kTarget, class Kernel>
void launch([[maybe_unused]] Device& device, int teams, const Kernel& kernel, Gate gate) {
#ifdef __CUDACC__
  run_teams<<<teams, CudaTeam::kSize>>>(kernel, gate);
  cuda_api::check_launch(Kernel::kName);
#else
  using Lane = std::conditional_t<kTarget == Target::scalar, float, Wide>;
  if (!gate.is_shut()) device.share_out(teams, run_teams<Lane, Kernel>, &kernel);
#endif
}

}  // namespace sinew::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define SINEW_FOR_EACH_TEAM(Kernel) \
  template void detail::launch<Target::SINEW_TARGET>(Device&, int, const Kernel&, Gate)
#define SINEW_FOR_EACH(Kernel) SINEW_FOR_EACH_TEAM(detail::Each<Kernel>)
#define SINEW_REDUCE(Kernel)                      \
  SINEW_FOR_EACH_TEAM(detail::SumChunks<Kernel>); \
  SINEW_FOR_EACH_TEAM(detail::Finish<Kernel>)
// NOLINTEND(bugprone-macro-parentheses)
