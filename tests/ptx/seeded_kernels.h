// Kernels with mistakes that the CPU back ends would forgive.
#pragma once

#include "exec/atomic.h"
#include "exec/launch.h"

namespace sinew::seeded {

struct Seeded {
  static constexpr const char* kName = "seeded";
  static constexpr StepStage kStage = StepStage::other;
  const float* from;
  float* to;
};

struct Copy : Seeded {
  SINEW_FN void operator()(int i) const { to[i] = from[i]; }
};

/// Each member passes a value on to the next.
struct PassOn : Seeded {
  bool waits;  ///< For the others, between reading and writing.

  template <class Team>
  SINEW_FN void operator()(Team team, int /*unused*/) const {
    team.each(0, detail::kChunk, [&](int i) {
      const float value = to[(i + detail::kChunk - 1) % detail::kChunk];
      if (waits) team.sync();
      to[i] = value + 1;
    });
  }
};

/// Only so many members come to the barrier.
struct Meet : Seeded {
  int coming;

  template <class Team>
  SINEW_FN void operator()(Team team, int /*unused*/) const {
    team.each(0, coming, [&](int i) {
      team.sync();
      to[i] = 1;
    });
  }
};

/// Each item takes the next number. That is no race, but its result depends on the order of threads.
struct TakeNumber : Seeded {
  int* next;

  SINEW_FN void operator()(int i) const { to[i] = static_cast<float>(atomic_add(next, 1)); }
};

/// Reads more of its team's shared memory than it has written.
struct ReadShared : Seeded {
  int written;

  template <class Team>
  SINEW_FN void operator()(Team team, int /*unused*/) const {
    SINEW_SHARED float values[detail::kChunk];
    team.each(0, written, [&](int i) { values[i] = from[i]; });
    team.sync();
    team.each(0, 100, [&](int i) { to[i] = values[i]; });
  }
};

/// A chain of loads, each of which has to wait for the one before.
struct Chase : Seeded {
  int steps;

  SINEW_FN void operator()(int /*unused*/) const {
    float place = 0;
    for (int step = 0; step < steps; ++step) place = from[static_cast<int>(place)];
    *to = place;
  }
};

/// These kernels are built for CUDA alone, so for_each() and for_each_team() do not serve them.
template <class Kernel>
void launch_teams(Device& device, int teams, const Kernel& kernel) {
  detail::launch<Target::cuda>(device, teams, kernel, {});
}

template <class Kernel>
void launch_each(Device& device, int count, const Kernel& kernel) {
  launch_teams(device, detail::chunks(count), detail::Each<Kernel>{kernel, count, false, nullptr});
}

}  // namespace sinew::seeded
