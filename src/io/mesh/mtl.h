#pragma once

#include <filesystem>

#include "sinew/geometry.h"

namespace sinew {

/// Fills in a mesh's appearances, which have only their names, from the `mtllib` statements of its OBJ file.
/// The shape does not depend on them, so whatever is amiss becomes one of the mesh's warnings.
void read_mtl(const std::vector<std::string>& libraries, const std::filesystem::path& obj, Mesh& mesh);

}  // namespace sinew
