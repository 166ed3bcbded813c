#pragma once

#include <filesystem>

#include "sinew/geometry.h"

namespace sinew {

/// Reads glTF 1.0, which has little in common with 2.0, and leaves out its animations. `bytes` are the
/// file's. Throws InputError.
Mesh load_gltf_version1(const std::filesystem::path& path, std::string_view bytes);

}  // namespace sinew
