// New objects start in the middle of the view, above whatever is there.
#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// The items of a menu, for bodies and colliders of plain shapes.
void offer_additions(Workspace& space);

/// Throws InputError if the file cannot be read.
void add_mesh(Workspace& space, const std::filesystem::path& path, std::optional<MeshUse> use);

}  // namespace sinew
