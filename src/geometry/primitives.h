#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// A closed box, centred on the origin, with each edge in `cells` parts.
Mesh box_mesh(const Vec3d& size, const Vec3i& cells = {1, 1, 1});

/// A rounded cube with `cells` parts to an edge, grown a little so that its volume is the sphere's.
Mesh sphere_mesh(double radius, int cells = 24);

/// A sheet in the x–z plane, facing up. Its diagonals alternate, so that it folds alike either way.
Mesh sheet_mesh(double width, double depth, int columns = 1, int rows = 1);

/// Gives a sheet texture coordinates that span one whole image, upright when seen from above with -z up.
Mesh with_sheet_uvs(Mesh sheet);

}  // namespace sinew
