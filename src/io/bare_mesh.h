// The scene that a mesh gets when it is opened by itself.
#pragma once

#include <filesystem>

#include "sinew/geometry.h"

namespace sinew {

enum class MeshUse { solid, cloth, collider };
inline constexpr std::array kMeshUseNames{"solid", "cloth", "collider"};

/// Whether the overrides give a type or a sampling. They then apply to the scene of a solid.
bool says_type(const std::vector<std::string>& overrides);

/// Cloth if the mesh is too open to hold a volume, unless the overrides say what it is.
MeshUse likely_use(const Mesh& mesh, const std::vector<std::string>& overrides);

/// The text of a scene in which the mesh has the path "".
std::string scene_around(const Mesh& mesh, MeshUse use, const std::filesystem::path& path,
                         const std::vector<std::string>& overrides);

/// The file's stem, shortened and with unsuitable characters replaced, for use as a body's name.
std::string name_after(const std::filesystem::path& path);

}  // namespace sinew
