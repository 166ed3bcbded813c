#pragma once

#include "model/model.h"
#include "sinew/scene.h"

namespace sinew {

/// Warnings of what is allowed, but unlikely to be meant. `model` is from assemble_model().
std::vector<std::string> find_oddities(const Scene& scene, const Model& model);

}  // namespace sinew
