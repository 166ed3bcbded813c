#include "exec/instantiate.h"

#include "exec/scan.h"

namespace sinew {

SINEW_FOR_EACH(detail::SumRuns);
SINEW_FOR_EACH(detail::ScanRuns);

}  // namespace sinew
