#pragma once

#include "sinew/recording.h"

namespace sinew {

/// How many threads a tile of plain_weave() has each way.
inline constexpr int kWeaveThreads = 64;

/// A grey tile of threads that go over and under each other, each a little uneven. Its mean is about a half.
Image plain_weave();

}  // namespace sinew
