#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

bool is_binary_ply(std::string_view bytes);

/// Text, or binary in either byte order. Throws InputError.
Mesh parse_ply(std::string_view bytes, const std::string& source);

}  // namespace sinew
