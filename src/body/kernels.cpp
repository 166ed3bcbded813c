#include "exec/instantiate.h"

#include "body/pins.h"
#include "body/skin.h"
#include "body/solid_kernels.h"

namespace sinew {

SINEW_FOR_EACH(DeformationGradient);
SINEW_FOR_EACH(NonAffineForce);
SINEW_FOR_EACH(SolidStress);
SINEW_FOR_EACH(SolidForce);
SINEW_FOR_EACH(MeasureSolid);
SINEW_FOR_EACH(HoldPins);
SINEW_FOR_EACH(SkinVertices);

}  // namespace sinew
