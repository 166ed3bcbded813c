#include "exec/instantiate.h"

#include "loads/air.h"
#include "loads/forces.h"
#include "loads/pins.h"
#include "loads/rigging.h"

namespace sinew {

SINEW_FOR_EACH(HoldPins);
SINEW_FOR_EACH(FollowColliders);
SINEW_FOR_EACH(MoveToPose);
SINEW_FOR_EACH(PullTies);
SINEW_FOR_EACH(GatherTieLoads);
SINEW_FOR_EACH(LiftWeight);
SINEW_FOR_EACH(PressOnCloth);
SINEW_FOR_EACH(FindOverblown);
SINEW_FOR_EACH(Push);
SINEW_FOR_EACH(AirOnTriangles);
SINEW_FOR_EACH(AddAirLoad);

}  // namespace sinew
