#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

bool is_binary_vtk(std::string_view bytes);

/// The tetrahedra of a legacy VTK file, up to version 5.1, text or binary. Throws InputError.
Mesh parse_vtk(std::string bytes, const std::string& source);

}  // namespace sinew
