#include "exec/instantiate.h"

#include "step/time_step.h"
#include "step/totals.h"

namespace sinew {

SINEW_FOR_EACH(Predict);
SINEW_FOR_EACH(Commit);
SINEW_FOR_EACH_TEAM(TrackRigidMotion);
SINEW_FOR_EACH(RestoreMomenta);
SINEW_REDUCE(AddUpTotals);

}  // namespace sinew
