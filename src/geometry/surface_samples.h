#pragma once

#include "sinew/geometry.h"

namespace sinew {

struct SurfaceSample {
  Vec3d point, normal;
  double area;  ///< Zero for a vertex of the mesh.
  int triangle;
};

/// Returns points about `step` apart, or closer on small triangles, whose areas add up to the mesh's. The
/// mesh's vertices follow them.
std::vector<SurfaceSample> sample_surface(const Mesh& mesh, double step);

}  // namespace sinew
