// The two kernels that are not the simulation's. Each is in a file, and so in a module, of its own: a driver
// that is too old to load the second must still load all others.
#pragma once

namespace sinew::cuda_api {

/// Does nothing.
const void* probe_function();

/// What decides a conditional node of a graph.
struct Steering {
  unsigned long long handle;
  const int* open;  ///< The body runs if this is not zero.
  int* turns_left;  ///< For a loop. It bounds the turns even if the flag is never cleared.
  int most_turns;   ///< Not zero at the loop's start, where it sets `turns_left`.
};

/// Takes a Steering, and runs as one thread.
const void* steer_function();

}  // namespace sinew::cuda_api
