#include "exec/instantiate.h"

#include "contact/collider_kernels.h"
#include "contact/lever_kernels.h"
#include "contact/lift_kernels.h"
#include "contact/pair_force_kernels.h"
#include "contact/retreat_kernels.h"
#include "contact/search_kernels.h"
#include "contact/share_kernels.h"
#include "contact/touch_kernels.h"
#include "contact/trap_kernels.h"

namespace sinew {

SINEW_FOR_EACH(MeasureClearance);
SINEW_FOR_EACH(ProjectMoves);
SINEW_FOR_EACH(RememberContact);
SINEW_FOR_EACH(LiftOffColliders);
SINEW_FOR_EACH(PullTrapped);
SINEW_FOR_EACH(StandStill);
SINEW_FOR_EACH(FindNeighbours);
SINEW_FOR_EACH(LiftOffSolids);

SINEW_FOR_EACH(LaySweptSpheres);
SINEW_REDUCE(CheckSweptSpheres);
SINEW_FOR_EACH(FitBoxes);
SINEW_FOR_EACH(FindPairs);
SINEW_FOR_EACH(ListPairs);

SINEW_REDUCE(ExaminePairs);
SINEW_FOR_EACH(BlameParticles);
SINEW_FOR_EACH(FindCommonMoves);
SINEW_FOR_EACH(Retreat);
SINEW_FOR_EACH(Freeze);

SINEW_FOR_EACH(PlaceSurfels);
SINEW_REDUCE(ExamineTouches);
SINEW_FOR_EACH(LayLevers);
SINEW_FOR_EACH(SwingLevers);
SINEW_FOR_EACH(SpreadCouples);

SINEW_FOR_EACH(SelectActing);
SINEW_FOR_EACH(LayPlanes);
SINEW_FOR_EACH(DealShares);
SINEW_FOR_EACH_TEAM(SortShares);
SINEW_FOR_EACH(PairLoads);
SINEW_FOR_EACH(GatherPairLoads);
SINEW_REDUCE(RememberGrip);

}  // namespace sinew
