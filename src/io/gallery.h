// The scenes that are installed with Sinew.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace sinew {

/// Empty if there is none beside the program.
std::filesystem::path gallery_folder();

/// The scenes that come with the program, by name. Empty if they are not beside it.
std::map<std::string, std::filesystem::path> gallery();

std::filesystem::path gallery_picture(const std::string& name);

}  // namespace sinew
