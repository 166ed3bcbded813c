#pragma once

#include "body/membrane_kernels.h"
#include "body/model.h"

namespace sinew {

/// The triangles of all of a model's cloth.
MembraneFields build_membranes(const Model& model, Storage& storage);

}  // namespace sinew
