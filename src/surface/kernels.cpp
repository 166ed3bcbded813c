#include "exec/instantiate.h"

#include "surface/skin_kernels.h"

namespace sinew {

SINEW_FOR_EACH(SetAnchors);
SINEW_FOR_EACH(AnchorAround);
SINEW_FOR_EACH(SkinVertices);

}  // namespace sinew
