#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Halves edges until none is longer than `longest`. The mesh's own vertices keep their numbers. Its lines
/// are taken for seams, and get more between them.
Mesh refined(Mesh mesh, double longest);

}  // namespace sinew
