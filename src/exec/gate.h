#pragma once

#include "sinew/vectors.h"

namespace sinew {

/// A flag in device memory. While it is zero a launch does nothing, so kernels can steer a loop without the
/// host waiting to hear what they decided.
struct Gate {
  const int* open = nullptr;

  SINEW_FN bool is_shut() const { return open != nullptr && *open == 0; }
};

}  // namespace sinew
