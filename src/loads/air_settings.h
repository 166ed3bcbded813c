#pragma once

#include "math/vec.h"

namespace sinew {

/// It acts on cloth only.
struct Air {
  Vec3d wind{};
  double density = 1.2;
  double gusts = 0;  ///< Their speed, as a part of the wind's.
  double gust_size = 1;
};

}  // namespace sinew
