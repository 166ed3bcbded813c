#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Appends the triangles of a polygon, concave or not, whose corners are vertices of the mesh.
void add_polygon(Mesh& mesh, std::vector<int> corners);

/// With texture coordinates for each corner, or none. Where only some polygons have them, the others get
/// zeros.
void add_polygon(Mesh& mesh, const std::vector<int>& corners, const std::vector<Uv>& uvs);

}  // namespace sinew
