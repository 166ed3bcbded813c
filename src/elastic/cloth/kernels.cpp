#include "exec/instantiate.h"

#include "elastic/cloth/bending_kernels.h"
#include "elastic/cloth/membrane_kernels.h"

namespace sinew {

SINEW_FOR_EACH(RebaseTriangles);
SINEW_FOR_EACH(BendTriangles);
SINEW_FOR_EACH(GatherBending);
SINEW_FOR_EACH(TriangleLoads);
SINEW_FOR_EACH(ClothForce);
SINEW_FOR_EACH(MeasureTriangles);
SINEW_FOR_EACH(MeasureCloth);

}  // namespace sinew
