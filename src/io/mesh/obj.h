#pragma once

#include <span>
#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// All objects in the text as one mesh. Throws InputError, naming `source` and the line.
Mesh parse_obj(std::string_view text, const std::string& source);

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles);
std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs);

}  // namespace sinew
