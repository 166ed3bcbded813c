#pragma once

#include "material/settings.h"
#include "scene/json_node.h"

namespace sinew {

/// Warns of keys that belong to another model than the one chosen.
MaterialSettings parse_material(const JsonNode& node, std::vector<std::string>& warnings);

}  // namespace sinew
