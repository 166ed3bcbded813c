#include "exec/instantiate.h"

#include "surface/skin.h"

namespace sinew {

SINEW_FOR_EACH(SkinVertices);

}  // namespace sinew
