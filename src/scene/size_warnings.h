#pragma once

#include <string>

#include "model/model.h"
#include "sinew/scene.h"

namespace sinew {

/// A warning for each collider that is so large beside a body that rounding would spoil their contact.
std::vector<std::string> find_colliders_too_large(const Scene& scene, const Model& model);

}  // namespace sinew
