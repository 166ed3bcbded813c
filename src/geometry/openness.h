#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Estimates the area of a mesh's openings divided by the mesh's area: 0 if it is closed, 0.1 for a T-shirt,
/// and 1 for a flat sheet. Openings that cover each other, as a pot's and its lid's do, count for nothing.
double openness_of(const Mesh& original);

}  // namespace sinew
