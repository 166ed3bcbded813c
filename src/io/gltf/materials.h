#pragma once

#include "io/gltf/document.h"
#include "sinew/geometry.h"

namespace sinew {

/// Gives a mesh the base colour, its texture, the roughness and the metalness of each of the file's
/// materials. The shape does not depend on them, so whatever is amiss becomes one of the mesh's warnings.
void read_gltf_materials(GltfDocument& document, Mesh& mesh);

}  // namespace sinew
