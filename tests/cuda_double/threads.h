#pragma once

#include <functional>

namespace cuda_double {

/// False if some threads of a block ended while others waited at a barrier.
bool run_grid(unsigned blocks, unsigned threads, const std::function<void()>& thread);

}  // namespace cuda_double
