#pragma once

#include "material/parameters.h"

namespace sinew {

/// ImGui controls for all of a material. True if the user changed something.
bool edit_material(MaterialSettings& material, bool is_cloth, bool is_whole_body);

}  // namespace sinew
