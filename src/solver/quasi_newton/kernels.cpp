#include "exec/instantiate.h"

#include "solver/quasi_newton/quasi_newton_kernels.h"

namespace sinew {

SINEW_REDUCE(ReportResidual);

}  // namespace sinew
