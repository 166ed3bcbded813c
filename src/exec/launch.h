// Launching kernels. A kernel is a struct of device pointers and values, with a `kName` and a `kStage` for
// profiles, and one of:
//
//   template <class T> void operator()(Lanes<T> i)        for_each, vectorised
//   void operator()(int i)                                for_each, for work too irregular to vectorise
//   template <class T> Sums<T, N> operator()(Lanes<T> i)  reduce, which ends with finish(Sums<float, N>)
//   template <class Team> void operator()(Team, int i)    for_each_team
//
// A team is a CUDA block, or one CPU thread with its SIMD lanes; see cpu_team.h for what it offers.
// A team kernel may also have conclude(Team), which one team runs in the same launch once all have finished.
// A reducing kernel may have prepare(Team, begin, end), which each team runs first on its own items.
// A vectorised kernel may also have skips(Lanes<T>), which leaves lanes out while Device::may_skip is set.
// Each kernel is listed in its folder's kernels.cpp, which is compiled once for every target.
#pragma once

#include "base/stopwatch.h"
#include "exec/cuda_api.h"
#include "exec/gate.h"
#include "math/lanes.h"
#include "sinew/device.h"

namespace sinew {

template <class T, int N>
struct Sums {
  static constexpr int kComponents = N;
  T values[N];

  SINEW_FN T& component(int k) { return values[k]; }
  SINEW_FN const T& operator[](int k) const { return values[k]; }
  SINEW_FN void operator+=(const Sums& other) {
    SINEW_UNROLL
    for (int k = 0; k < N; ++k) values[k] += other.values[k];
  }
  static SINEW_FN Sums zero() {
    Sums sums;
    SINEW_UNROLL
    for (int k = 0; k < N; ++k) sums.values[k] = 0;
    return sums;
  }
};

/// Adds up a vector, a matrix or Sums over a team. Every member gets the total. One call costs a GPU about
/// the same for any number of components, so it pays to batch sums into one call.
template <class Total, class Team, class Part>
SINEW_FN Total team_total(Team team, Part part) {
  Total own;
  SINEW_UNROLL
  for (int k = 0; k < Total::kComponents; ++k) own.component(k) = lane_sum(part.component(k));
  return team.total(own);
}

/// What a launch runs over.
struct Items {
  Items(int number, const int* chunk_order = nullptr) : count(number), order(chunk_order) {}

  int count;
  const int* order;  ///< If not null, the chunk that each team on a CPU takes. See ChunkOrder.
};

namespace detail {

/// The number of items that each team takes. It is fixed, so the order of additions does not depend on the
/// thread count.
inline constexpr int kChunk = cuda_api::kThreadsInBlock;

SINEW_FN constexpr int chunks(int count) { return (count + kChunk - 1) / kChunk; }

SINEW_FN int chunk_of(int team, const int* order) { return !SINEW_IS_ON_GPU && order ? order[team] : team; }

template <class Kernel, class T>
SINEW_FN bool skips([[maybe_unused]] const Kernel& kernel, [[maybe_unused]] Lanes<T> i) {
  if constexpr (requires { kernel.skips(i); }) {
    return kernel.skips(i);
  } else {
    return false;
  }
}

template <class Kernel>
struct Each {
  static constexpr const char* kName = Kernel::kName;
  static constexpr StepStage kStage = Kernel::kStage;
  Kernel kernel;
  int count;
  bool may_skip;
  const int* order;

  template <class Team>
  SINEW_FN void operator()(Team team, int number) const {
    const int chunk = chunk_of(number, order);
    const int end = min(count, (chunk + 1) * kChunk);
    if constexpr (std::is_invocable_v<Kernel, int>) {
      team.each(chunk * kChunk, end, kernel);
    } else {
      team.each_lanes(chunk * kChunk, end, [&](auto i) SINEW_INLINE_LAMBDA {
        if (!may_skip || !skips(kernel, i)) kernel(i);
      });
    }
  }
};

template <class Kernel, class T = float>
using SumsOf = std::invoke_result_t<Kernel, Lanes<T>>;

template <class Kernel>
struct Reduce {
  static constexpr const char* kName = Kernel::kName;
  static constexpr StepStage kStage = Kernel::kStage;
  Kernel kernel;
  int count;
  bool may_skip;
  const int* order;
  SumsOf<Kernel>* parts;  ///< For each chunk.

  template <class Team>
  SINEW_FN void operator()(Team team, int number) const {
    const int chunk = chunk_of(number, order);
    if constexpr (requires { kernel.prepare(team, 0, 0); }) {
      kernel.prepare(team, chunk * kChunk, min(count, (chunk + 1) * kChunk));
      team.sync();
    }
    auto sums = SumsOf<Kernel, typename Team::Lane>::zero();
    team.each_lanes(chunk * kChunk, min(count, (chunk + 1) * kChunk), [&](auto i) {
      if (!may_skip || !skips(kernel, i)) sums += kernel(i);
    });
    const auto part = team_total<SumsOf<Kernel>>(team, sums);
    if (team.leads()) parts[chunk] = part;
  }

  template <class Team>
  SINEW_FN void conclude(Team team) const {
    auto sums = SumsOf<Kernel>::zero();
    team.each(0, chunks(count), [&](int chunk) { sums += parts[chunk]; });
    const auto total = team.total(sums);
    if (team.leads()) kernel.finish(total);
  }
};

template <class Kernel, class Team>
concept Concludes = requires(const Kernel& kernel, Team team) {
  kernel.conclude(team);
};

/// Defined in instantiate.h.
template <Target kTarget, class Kernel>
void launch(Device& device, int teams, const Kernel& kernel, Gate gate);

/// The targets on the CPU that this build has kernels for, narrowest first.
std::vector<Target> built_cpu_targets();

template <Target kTarget = Target::cuda, class Kernel>
void dispatch(Device& device, int teams, const Kernel& kernel, Gate gate) {
  if constexpr (kTarget > Target::scalar) {
    constexpr auto kPrevious = static_cast<Target>(static_cast<int>(kTarget) - 1);
    if (device.target() < kTarget) return dispatch<kPrevious>(device, teams, kernel, gate);
  }
  launch<kTarget>(device, teams, kernel, gate);
}

}  // namespace detail

template <class Kernel>
void for_each_team(Device& device, int teams, const Kernel& kernel, Gate gate = {}) {
  if (teams == 0) return;
  if (!device.profile) return detail::dispatch(device, teams, kernel, gate);
  const Stopwatch watch;
  detail::dispatch(device, teams, kernel, gate);
  device.wait();
  const double seconds = watch.seconds();
  (*device.profile)[Kernel::kName] += seconds;
  device.stage_profile[Kernel::kStage] += seconds;
}

/// A vectorised kernel's count of items is a whole number of tiles.
template <class Kernel>
void for_each(Device& device, Items items, const Kernel& kernel, Gate gate = {}) {
  for_each_team(device, detail::chunks(items.count),
                detail::Each<Kernel>{kernel, items.count, device.may_skip, items.order}, gate);
}

template <class Kernel>
void reduce(Device& device, Items items, const Kernel& kernel, Gate gate = {}) {
  using Part = detail::SumsOf<Kernel>;
  const int chunks = max(detail::chunks(items.count), 1);
  auto* parts = static_cast<Part*>(device.scratch(chunks * sizeof(Part)));
  for_each_team(device, chunks,
                detail::Reduce<Kernel>{kernel, items.count, device.may_skip, items.order, parts}, gate);
}

}  // namespace sinew
