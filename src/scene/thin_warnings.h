#pragma once

#include <string>

#include "model/model.h"
#include "sinew/scene.h"

namespace sinew {

/// A warning for each solid with parts that are too thin for its spacing to give them their rigidity.
std::vector<std::string> find_parts_too_thin(const Scene& scene, const Model& model);

}  // namespace sinew
