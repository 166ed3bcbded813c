#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// The tetrahedra of VTK's XML format. Arrays may be text, Base64 or raw bytes, and compressed by zlib.
/// Throws InputError.
Mesh parse_vtu(std::string_view bytes, const std::string& source);

}  // namespace sinew
