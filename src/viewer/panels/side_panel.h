#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// The list of objects, and below it the controls of the one that is selected. Returns whether the user has
/// asked to choose a texture for that.
bool show_side_panel(Workspace& space);

/// The tools, and how bodies are coloured.
void show_toolbar(Workspace& space);

}  // namespace sinew
