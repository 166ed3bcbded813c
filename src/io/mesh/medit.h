#pragma once

#include <string>

#include "geometry/mesh.h"

namespace sinew {

/// The tetrahedra of a Medit file in text. Throws InputError.
Mesh parse_medit(std::string_view text, const std::string& source);

}  // namespace sinew
