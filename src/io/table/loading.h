// The part of a tensile test that an elastic law can follow. Such a law has one curve, which starts from
// zero.
#pragma once

#include "sinew/fit.h"

namespace sinew {

/// Leaves out the way back, later cycles, and the fall when the bar breaks. It says so in the test's notes or
/// warnings.
void keep_first_loading(TensileTest& test);

/// Warns if the bar is under load at its first length.
void doubt_preload(TensileTest& test);

}  // namespace sinew
