// A solid that starts crushed or mirrored has no self-contact, so that it can pass through itself to recover.
// It may then come to rest with a limb inside its trunk, which is a true equilibrium of its forces.
#pragma once

#include <span>

#include "model/live_body.h"

namespace sinew {

/// Whether the body is such a solid.
bool may_tangle(const LiveBody& body);

/// Whether two of its particles are at one place, though they are far apart at rest.
bool is_tangled(const LiveBody& body, std::span<const Vec3d> positions);

}  // namespace sinew
