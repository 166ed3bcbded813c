#define SINEW_TARGET cuda
#include "exec/instantiate.h"

#include "seeded_kernels.h"

namespace sinew {

SINEW_FOR_EACH(seeded::Copy);
SINEW_FOR_EACH_TEAM(seeded::PassOn);
SINEW_FOR_EACH_TEAM(seeded::Meet);
SINEW_FOR_EACH(seeded::TakeNumber);
SINEW_FOR_EACH_TEAM(seeded::ReadShared);
SINEW_FOR_EACH(seeded::Chase);

}  // namespace sinew
