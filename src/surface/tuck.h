#pragma once

#include "model/world.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Whether the world has cloth, and something drawn that could show through it.
bool may_show_through(const World& world);

/// Contact keeps particles from crossing cloth. The skin of a solid and the flaps of a tear only ride on
/// particles, so wherever they would still cross it, this pulls their vertices in towards the particles. The
/// snapshots must have positions and surfaces.
void tuck_behind_cloth(const World& world, std::vector<BodySnapshot>& bodies);

}  // namespace sinew
