#include "exec/instantiate.h"

#include "step/momentum.h"
#include "step/time_step.h"
#include "step/totals.h"

namespace sinew {

SINEW_FOR_EACH(Predict);
SINEW_FOR_EACH(Commit);
SINEW_FOR_EACH_TEAM(TrackRigidMotion);
SINEW_FOR_EACH_TEAM(FindLostMomentum);
SINEW_FOR_EACH_TEAM(RestoreMomentum);
SINEW_REDUCE(AddUpTotals);

}  // namespace sinew
