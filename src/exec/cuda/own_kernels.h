// The back end's own two kernels. Each has its own file, and so its own module, because a driver that is too
// old to load the steering kernel must still load all the others.
#pragma once

namespace sinew::cuda_api {

/// Returns an empty kernel, which obstacle() uses to check that the build has code for the device.
const void* probe_function();

/// The arguments of the kernel that sets the condition of a graph's WHILE or IF node.
struct Steering {
  unsigned long long handle;
  const int* open;  ///< The body runs if this is not zero.
  int* turns_left;  ///< Bounds a loop's turns even if `open` is never cleared. It is null for an IF node.
  int most_turns;   ///< Not zero at the loop's start, where it sets `turns_left`.
};

/// Returns the steering kernel, which takes a Steering and runs as one thread.
const void* steer_function();

}  // namespace sinew::cuda_api
