// How finely bodies are sampled, and the limits on that.
#pragma once

#include "sinew/scene.h"

namespace sinew {

/// Whether a body's particles are simply the vertices of its mesh.
bool keeps_own_vertices(const BodyDescription& body);

/// The distance between particles, for a body that does not keep its own vertices. `shape` is any
/// triangulation of the body.
double spacing_of(const BodyDescription& body, const Mesh& shape);

/// About how many particles a scene has, found without sampling it. Throws InputError if it is past a limit.
double check_size(const Scene& scene);

}  // namespace sinew
