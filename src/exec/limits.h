// Measurements of a device's peak performance.
#pragma once

#include <functional>

#include "sinew/device.h"

namespace sinew {

/// Times `work()` several times, and returns the best rate. `work()` returns the amount of work that it did.
double best_rate(Device& device, const std::function<double()>& work);

/// Returns the peak floating-point operations per second. `items` is a whole number of tiles, here and below.
double measure_flops(Device& device, int items);

/// Returns the bytes per second that stream through three arrays of `items` floats.
double measure_bandwidth(Device& device, int items, int passes);

/// Returns the mean seconds that a nearly empty launch takes. With `waits`, the host waits after each launch.
double measure_launch(Device& device, bool waits);

}  // namespace sinew
