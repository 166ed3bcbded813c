#pragma once

#include "viewer/panels/file_browser.h"
#include "viewer/workspace.h"

namespace sinew {

/// The list of objects, and below it the controls of the one that is selected. Returns any kind of file that
/// the user has asked to choose for that.
std::optional<FileBrowser::Purpose> show_side_panel(Workspace& space);

/// The tools, and how bodies are coloured.
void show_toolbar(Workspace& space);

}  // namespace sinew
