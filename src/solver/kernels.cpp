#include "exec/instantiate.h"

#include "solver/air.h"
#include "solver/momentum.h"
#include "solver/patches.h"
#include "solver/quasi_newton_kernels.h"
#include "solver/sissm_kernels.h"
#include "solver/totals.h"
#include "solver/xpbd_kernels.h"

namespace sinew {

SINEW_FOR_EACH(Predict);
SINEW_FOR_EACH(AirOnTriangles);
SINEW_FOR_EACH(AddAirLoad);
SINEW_FOR_EACH(Commit);
SINEW_FOR_EACH_TEAM(TrackRigidMotion);
SINEW_FOR_EACH_TEAM(TrackPieces);
SINEW_FOR_EACH_TEAM(FindLostMomentum);
SINEW_FOR_EACH_TEAM(RestoreMomentum);
SINEW_REDUCE(AddUpTotals);

SINEW_REDUCE(Relax);
SINEW_FOR_EACH(FindStiffest);
SINEW_FOR_EACH(ClearMultipliers);
SINEW_REDUCE(MeasureViolation);
SINEW_REDUCE(ReportResidual);
SINEW_FOR_EACH(StartSolve);
SINEW_REDUCE(Probe);
SINEW_REDUCE(Advance);
SINEW_FOR_EACH(RememberSupport);
SINEW_FOR_EACH_TEAM(MovePatches);
SINEW_REDUCE(Combine);
SINEW_FOR_EACH(Aim);

}  // namespace sinew
