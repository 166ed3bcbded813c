#include "exec/instantiate.h"

#include "contact/collider_contact.h"
#include "contact/pair_force_kernels.h"
#include "contact/search_kernels.h"

namespace sinew {

SINEW_FOR_EACH(MeasureRoom);
SINEW_FOR_EACH(ProjectMoves);
SINEW_FOR_EACH(RememberContact);
SINEW_FOR_EACH(LiftVertices);

SINEW_FOR_EACH(LaySweptSpheres);
SINEW_REDUCE(CheckSweptSpheres);
SINEW_FOR_EACH(FitBoxes);
SINEW_FOR_EACH(FindPairs);
SINEW_FOR_EACH(ListPairs);

SINEW_REDUCE(ExaminePairs);
SINEW_FOR_EACH(BlameParticles);
SINEW_FOR_EACH(Retreat);
SINEW_FOR_EACH(Freeze);

SINEW_FOR_EACH(SelectActing);
SINEW_FOR_EACH(LayPlanes);
SINEW_FOR_EACH(DealShares);
SINEW_FOR_EACH(SortShares);
SINEW_FOR_EACH(PairLoads);
SINEW_FOR_EACH(GatherPairLoads);
SINEW_REDUCE(RememberGrip);

}  // namespace sinew
