#include "exec/limits.h"

#include "exec/limit_kernels.h"
#include "exec/storage.h"

namespace sinew {
namespace {

/// The most passes over some arrays that `pass(kernel)` makes in a second.
template <class Pass>
double stream_rate(Device& device, int items, int passes, Pass pass) {
  Storage storage(device);
  StreamTriad stream;
  storage.allocate(items, stream.to, stream.first, stream.second);
  return best_rate(device, [&] {
    for (int k = 0; k < passes; ++k) pass(stream);
    return passes;
  });
}

}  // namespace

double best_rate(Device& device, const std::function<double()>& work) {
  double best = 0;
  for (int round = 0; round < 5; ++round) {
    const Stopwatch watch;
    const double amount = work();
    device.wait();
    best = max(best, amount / watch.seconds());
  }
  return best;
}

double measure_flops(Device& device, int items) {
  Storage storage(device);
  const MultiplyAdd arithmetic{storage.field<float>(items)};
  return best_rate(device, [&] {
    for_each(device, items, arithmetic);
    return MultiplyAdd::kFlops * items;
  });
}

double measure_bandwidth(Device& device, int items, int passes) {
  return StreamTriad::kBytes * items * stream_rate(device, items, passes, [&](const StreamTriad& stream) {
           for_each(device, items, stream);
         });
}

double measure_launch(Device& device, bool waits) {
  return 1 / stream_rate(device, kTile, 200, [&](const StreamTriad& stream) {
           for_each(device, kTile, stream);
           if (waits) device.wait();
         });
}

}  // namespace sinew
