#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Halves edges until none is longer than `longest`. The mesh's own vertices keep their numbers. Its lines
/// are taken for stitches, and the midpoints of two edges that are sewn together get a new one.
Mesh refined(Mesh mesh, double longest);

}  // namespace sinew
