#pragma once

#include <filesystem>

#include "sinew/geometry.h"

namespace sinew {

/// All triangles of a .gltf or .glb file's scene, where its nodes put them. Throws InputError.
Mesh load_gltf(const std::filesystem::path& path);

}  // namespace sinew
