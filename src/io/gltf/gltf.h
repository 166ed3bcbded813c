#pragma once

#include <filesystem>

#include "sinew/geometry.h"

namespace sinew {

/// All triangles of a .gltf or .glb file's scene, where its nodes, skins and morph weights put them, with its
/// animations. Throws InputError.
Mesh load_gltf(const std::filesystem::path& path);

}  // namespace sinew
