#include "exec/instantiate.h"

#include "solver/residual_kernels.h"

namespace sinew {

SINEW_REDUCE(Relax);
SINEW_FOR_EACH(FindStiffest);

}  // namespace sinew
