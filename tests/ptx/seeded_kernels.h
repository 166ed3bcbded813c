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
  int waiting;  ///< How many members wait for the others between reading and writing.

  template <class Team>
  SINEW_FN void operator()(Team team, int /*unused*/) const {
    team.each(0, detail::kChunk, [&](int i) {
      const float value = to[(i + detail::kChunk - 1) % detail::kChunk];
      if (i < waiting) team.sync();
      to[i] = value + 1;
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

}  // namespace sinew::seeded
