#pragma once

#include <functional>

#include "model/live_body.h"

namespace sinew {

/// A bond's overload is its strain over the critical strain.
struct LoadedBond {
  int i, j;
  float overload;
};

using OverloadOf = std::function<float(int i, int j)>;

/// Which bonds to break in one step, given those that are past their limit.
///
/// Breaking them all would turn an evenly stretched body to dust, because nothing gets the time to relax. So
/// the worst go first, and shield those around them. In a solid each takes along the taut bonds through a
/// small disc, which makes a piece of a crack.
std::vector<Break> grow_cracks(const LiveBody& body, std::vector<LoadedBond> failing,
                               const OverloadOf& overload_of);

}  // namespace sinew
