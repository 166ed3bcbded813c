#include "exec/loop.h"

#include "exec/cuda_api.h"

namespace sinew {

void repeat_while(Device& device, Gate gate, int most_turns, const std::function<void()>& body) {
  // A profile times each launch by itself.
  if (device.is_remote() && !device.profile && device.stream().repeat_as_graph(gate, most_turns, body))
    return;

  constexpr int kTurnsBetweenWaits = 8;
  const int batch = device.is_remote() ? kTurnsBetweenWaits : 1;
  int open = device.is_remote() ? 1 : *gate.open;
  for (int left = most_turns; open != 0 && left > 0; left -= batch) {
    for (int turn = 0; turn < min(batch, left); ++turn) body();
    device.download(&open, gate.open, sizeof open);
  }
}

void only_if(Device& device, Gate gate, const std::function<void()>& body) {
  if (device.is_remote()) return device.stream().only_if(gate, body);
  if (!gate.is_shut()) body();
}

}  // namespace sinew
