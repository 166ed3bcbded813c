// Loops and branches that kernels decide, by a Gate. On a GPU a loop is recorded once and run as a graph. So
// a body must launch the same kernels in every turn, and must neither copy nor wait.
#pragma once

#include <functional>

#include "exec/gate.h"
#include "sinew/device.h"

namespace sinew {

/// Runs `body` while the gate is open, but no more than `most_turns` times. Without graphs, turns go to a GPU
/// in batches that may overrun the loop's end, so each launch in `body` also needs a gate that is shut by
/// then.
void repeat_while(Device& device, Gate gate, int most_turns, const std::function<void()>& body);

/// Skips `body` if the gate is shut, where that can be done without a wait. Its launches need the gate too.
void only_if(Device& device, Gate gate, const std::function<void()>& body);

}  // namespace sinew
