// From what a scene describes to what is simulated.
#pragma once

#include <deque>

#include "contact/colliders.h"
#include "fracture/blade.h"
#include "model/model.h"
#include "sinew/scene.h"

namespace sinew {

/// The scene's bodies, sampled, and after them the colliders that take part in pairwise contact. Throws
/// InputError.
Model assemble_model(const Scene& scene);

/// Gives each pin that follows a collider that collider's keys and pivot. Throws InputError.
std::vector<Pin> following_colliders(std::vector<Pin> pins, const Scene& scene);

/// The planes, boxes and spheres, and the faces of blades.
std::vector<Collider> assemble_colliders(const Scene& scene);
/// The shape that a collider cuts with. A thin box or closed mesh is flattened to its middle plane, or each
/// of its faces would cut and shred the material between them.
ColliderDescription as_blade(ColliderDescription collider);
/// Whether the result of as_blade() is still a thick, closed shape. Such a blade only cuts, and never pushes.
bool is_thick_blade(const ColliderDescription& blade);

/// The colliders that cut.
std::deque<Blade> assemble_blades(const Scene& scene);

Collider convex_collider(const ColliderDescription& description);

}  // namespace sinew
