#pragma once

#include "sinew/scene.h"

namespace sinew {

/// Warnings of what is allowed, but unlikely to be meant. `bodies` are from assemble_model().
std::vector<std::string> find_oddities(const Scene& scene, const std::vector<RestBody>& bodies);

}  // namespace sinew
