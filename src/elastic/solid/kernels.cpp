#include "exec/instantiate.h"

#include "elastic/solid/plastic_kernels.h"
#include "elastic/solid/probe_kernel.h"
#include "elastic/solid/sever_kernels.h"
#include "elastic/solid/solid_kernels.h"

namespace sinew {

SINEW_FOR_EACH(CopyForRuns);
SINEW_FOR_EACH(DeformationGradient);
SINEW_FOR_EACH(NonAffineForce);
SINEW_FOR_EACH(SolidStress);
SINEW_FOR_EACH(SolidForce);
SINEW_FOR_EACH(MeasureSolid);
SINEW_FOR_EACH(ProbeSolid);

SINEW_FOR_EACH(StartPlasticity);
SINEW_FOR_EACH(CopyRestVectors);
SINEW_FOR_EACH(PlasticStress);
SINEW_FOR_EACH(PlasticForce);
SINEW_FOR_EACH(CommitFlow);

SINEW_FOR_EACH(RemoveBonds);

}  // namespace sinew
