#include "exec/instantiate.h"

#include "solver/damping_kernels.h"
#include "solver/residual_kernels.h"
#include "solver/turning_kernels.h"

namespace sinew {

SINEW_REDUCE(Relax);
SINEW_FOR_EACH(TurnMovesBack);
SINEW_FOR_EACH(TurnForces);
SINEW_FOR_EACH_TEAM(FindDrifts);
SINEW_FOR_EACH(UndampDrifts);
SINEW_FOR_EACH(FindStiffest);

}  // namespace sinew
