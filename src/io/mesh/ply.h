#pragma once

#include <span>
#include <string>

#include "sinew/geometry.h"

namespace sinew {

bool is_binary_ply(std::string_view bytes);

/// Text, or binary in either byte order. Throws InputError.
Mesh parse_ply(std::string_view bytes, const std::string& source);

/// Binary. Texture coordinates go with the faces, as MeshLab has them.
std::string format_ply(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs);

}  // namespace sinew
