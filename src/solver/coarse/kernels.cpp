#include "exec/instantiate.h"

#include "solver/coarse/coarse_kernels.h"
#include "solver/coarse/factor_kernels.h"
#include "solver/coarse/patch_kernels.h"
#include "solver/coarse/rigid_level.h"
#include "solver/coarse/solve_kernels.h"

namespace sinew {

SINEW_FOR_EACH_TEAM(PrepareCells);
SINEW_FOR_EACH_TEAM(CellMatrices);
SINEW_FOR_EACH_TEAM(AssembleColumns);
SINEW_FOR_EACH_TEAM(AddUpdates);
SINEW_FOR_EACH_TEAM(InvertPivots);
SINEW_FOR_EACH_TEAM(FindLower);
SINEW_FOR_EACH_TEAM(FinishFronts);
SINEW_FOR_EACH_TEAM(Restrict);
SINEW_FOR_EACH_TEAM(SolveUp);
SINEW_FOR_EACH_TEAM(SolveDown);
SINEW_FOR_EACH_TEAM(Prolong);
SINEW_FOR_EACH_TEAM(LoadPatches);
SINEW_FOR_EACH(RelaxPatches);
SINEW_FOR_EACH_TEAM(MoveRigidly);

}  // namespace sinew
