#pragma once

#include <string>

#include "sinew/geometry.h"

namespace sinew {

/// All objects in the text as one mesh. Its MTL files are sought beside `source`. Throws InputError, naming
/// `source` and the line.
Mesh parse_obj(std::string_view text, const std::string& source);

}  // namespace sinew
