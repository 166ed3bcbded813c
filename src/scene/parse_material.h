#pragma once

#include "material/parameters.h"
#include "scene/json_node.h"

namespace sinew {

/// Starts from `material`. Warns of keys that belong to another model or another type of body.
MaterialSettings parse_material(const JsonNode& node, MaterialSettings material, bool is_cloth,
                                std::vector<std::string>& warnings);

/// Writes a material as JSON that parse_material() reads back. The thickness is the body's, and is left out.
std::string format_material(const MaterialSettings& material, bool is_cloth, bool is_whole_body);

}  // namespace sinew
