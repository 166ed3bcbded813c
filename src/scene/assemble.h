// From what a scene describes to what is simulated.
#pragma once

#include "contact/colliders.h"
#include "scene/description.h"

namespace sinew {

/// Samples each body. Throws InputError.
std::vector<Body> assemble_bodies(const Scene& scene);

std::vector<Collider> assemble_colliders(const Scene& scene);

/// What is allowed, but unlikely to be meant.
std::vector<std::string> find_oddities(const Scene& scene, const std::vector<Body>& bodies);

}  // namespace sinew
