#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

bool is_binary_stl(std::string_view bytes);

/// Text or binary. Each triangle gets vertices of its own, as in the file. Throws InputError.
Mesh parse_stl(std::string_view bytes, const std::string& source);

}  // namespace sinew
