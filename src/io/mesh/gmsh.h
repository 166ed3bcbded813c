#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

bool is_binary_gmsh(std::string_view bytes);

/// The tetrahedra of a Gmsh file, of version 2.2 or 4.1, text or binary. Throws InputError.
Mesh parse_gmsh(std::string_view bytes, const std::string& source);

}  // namespace sinew
