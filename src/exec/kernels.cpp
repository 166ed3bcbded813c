#include "exec/instantiate.h"

#include "exec/limit_kernels.h"
#include "exec/patch.h"
#include "exec/scan.h"

namespace sinew {

SINEW_FOR_EACH_TEAM(detail::SumRuns);
SINEW_FOR_EACH_TEAM(detail::ScanRuns);
SINEW_FOR_EACH(detail::ApplyPatch);
SINEW_FOR_EACH(MultiplyAdd);
SINEW_FOR_EACH(StreamTriad);

}  // namespace sinew
