#pragma once

#include "viewer/panels/file_browser.h"
#include "viewer/workspace.h"

namespace sinew {

/// Shows the list of objects, and below it the controls of the selected one. Returns the kind of file that
/// the user has asked to choose for it, if any.
std::optional<FileBrowser::Purpose> show_side_panel(Workspace& space);

/// The tools, and how bodies are coloured.
void show_toolbar(Workspace& space);

}  // namespace sinew
