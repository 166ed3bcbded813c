#pragma once

#include "material/settings.h"
#include "scene/json_node.h"

namespace sinew {

/// Starts from `material`. Warns of keys that belong to another model or another type of body.
MaterialSettings parse_material(const JsonNode& node, MaterialSettings material, bool is_cloth,
                                std::vector<std::string>& warnings);

}  // namespace sinew
