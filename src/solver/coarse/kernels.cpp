#include "exec/instantiate.h"

#include "solver/coarse/coarse_kernels.h"
#include "solver/coarse/patches.h"

namespace sinew {

SINEW_FOR_EACH_TEAM(CellMatrices);
SINEW_FOR_EACH_TEAM(AssemblePanels);
SINEW_FOR_EACH_TEAM(Factorise);
SINEW_FOR_EACH_TEAM(Restrict);
SINEW_FOR_EACH(GatherLoads);
SINEW_FOR_EACH_TEAM(Substitute);
SINEW_FOR_EACH_TEAM(Prolong);
SINEW_FOR_EACH_TEAM(MovePatches);

}  // namespace sinew
