// The files that the viewer last opened or saved. They are listed in $XDG_STATE_HOME/sinew/recent, and a list
// that cannot be read or written is no error.
#pragma once

#include <filesystem>
#include <vector>

namespace sinew {

/// The latest first, without those that are gone.
std::vector<std::filesystem::path> recent_files();

void note_recent_file(const std::filesystem::path& path);

}  // namespace sinew
