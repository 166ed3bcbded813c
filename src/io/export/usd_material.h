#pragma once

#include "io/export/material_library.h"
#include "io/export/usd_layer.h"

namespace sinew {

/// Defines a UsdPreviewSurface, which every renderer knows, under /scene/materials. Returns the statement
/// that binds a prim to it.
std::string define_material(UsdLayer& layer, const NamedMaterial& material);

}  // namespace sinew
