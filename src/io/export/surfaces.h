#pragma once

#include <span>
#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// `uvs` has texture coordinates for the corners of each triangle, or is empty.
std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs = {});

/// A binary PLY file. Texture coordinates go with the faces, as MeshLab has them.
std::string format_ply(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs);

}  // namespace sinew
