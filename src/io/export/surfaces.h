// One frame of a surface, as OBJ or PLY.
#pragma once

#include <span>
#include <string>

#include "io/export/material_library.h"

namespace sinew {

/// Only the vertices and the faces.
std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles);

/// With normals, texture coordinates, colours, and the names that its materials have in the library.
std::string format_obj(std::span<const Vec3f> vertices, const Display& display,
                       std::span<const NamedMaterial> materials);

/// A binary PLY file. Texture coordinates go with the faces, as MeshLab has them.
std::string format_ply(std::span<const Vec3f> vertices, const Display& display);

}  // namespace sinew
