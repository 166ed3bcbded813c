#include "exec/instantiate.h"

#include "solver/xpbd/xpbd_kernels.h"

namespace sinew {

SINEW_FOR_EACH(ClearMultipliers);
SINEW_REDUCE(MeasureViolation);

}  // namespace sinew
