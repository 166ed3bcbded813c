#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// Goes by the extension.
bool is_table_file(const std::filesystem::path& path);

/// Gives the selected region of the selected body the elastic law that follows a tensile test. What fails
/// becomes a notice.
void fit_selection(Workspace& space, const std::filesystem::path& table);

/// The test that the selected region was last fitted to, if any.
const TensileTest* test_of_selection(const Workspace& space);

}  // namespace sinew
