#pragma once

#include "geometry/mesh.h"

namespace sinew {

/// Appends the triangles of a polygon, concave or not, whose corners are vertices of the mesh.
void add_polygon(Mesh& mesh, std::vector<int> corners);

}  // namespace sinew
