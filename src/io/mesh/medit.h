#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// The tetrahedra of a Medit file in text. Throws InputError.
Mesh parse_medit(std::string_view text, const std::string& source);

}  // namespace sinew
