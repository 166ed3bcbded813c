#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// Colours and normals are passed over. Throws InputError.
Mesh parse_off(std::string_view text, const std::string& source);

}  // namespace sinew
