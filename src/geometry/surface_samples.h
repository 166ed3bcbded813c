#pragma once

#include "sinew/geometry.h"

namespace sinew {

struct SurfaceSample {
  Vec3d point, normal;
  double area;  ///< Zero for a vertex of the mesh.
  int triangle;
};

/// Points that share out a mesh's area and are about `step` apart, or closer where its triangles are, and
/// then each of its vertices.
std::vector<SurfaceSample> sample_surface(const Mesh& mesh, double step);

}  // namespace sinew
