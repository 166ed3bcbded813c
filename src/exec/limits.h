// Timing what a device can do at best.
#pragma once

#include <functional>

#include "sinew/device.h"

namespace sinew {

/// The most that `work()` returns for each second that it takes, in several rounds.
double best_rate(Device& device, const std::function<double()>& work);

/// In operations a second. `items` is a whole number of tiles, here and below.
double measure_flops(Device& device, int items);

/// In bytes a second, through three arrays of so many floats.
double measure_bandwidth(Device& device, int items, int passes);

/// The seconds that a launch with next to no work takes, among many, or with a wait for each.
double measure_launch(Device& device, bool waits);

}  // namespace sinew
