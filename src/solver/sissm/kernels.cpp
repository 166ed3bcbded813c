#include "exec/instantiate.h"

#include "solver/sissm/sissm_kernels.h"

namespace sinew {

SINEW_FOR_EACH(StartSolve);
SINEW_REDUCE(Probe);
SINEW_REDUCE(Advance);
SINEW_FOR_EACH(RememberSupport);
SINEW_REDUCE(Combine);
SINEW_FOR_EACH(Aim);

}  // namespace sinew
