#include "exec/instantiate.h"

#include "step/islands.h"
#include "step/jolt_kernels.h"
#include "step/paces.h"
#include "step/reaction_kernel.h"
#include "step/sleep_tracker.h"
#include "step/time_step.h"
#include "step/totals.h"

namespace sinew {

SINEW_FOR_EACH(Predict);
SINEW_FOR_EACH(Commit);
SINEW_FOR_EACH_TEAM(TrackRigidMotion);
SINEW_FOR_EACH(RestoreMomenta);
SINEW_FOR_EACH_TEAM(MeasureJolts);
SINEW_FOR_EACH_TEAM(ForgetJolts);
SINEW_FOR_EACH(BoundTiles);
SINEW_FOR_EACH(ShortenHistory);
SINEW_FOR_EACH_TEAM(WatchStirring);
SINEW_FOR_EACH_TEAM(AddUpReactions);
SINEW_REDUCE(AddUpTotals);

}  // namespace sinew
