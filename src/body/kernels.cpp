#include "exec/instantiate.h"

#include "body/bending_kernels.h"
#include "body/bond_kernels.h"
#include "body/forces.h"
#include "body/fracture.h"
#include "body/membrane_kernels.h"
#include "body/pins.h"
#include "body/plastic_kernels.h"
#include "body/sever_kernels.h"
#include "body/skin.h"
#include "body/solid_kernels.h"

namespace sinew {

SINEW_FOR_EACH(DeformationGradient);
SINEW_FOR_EACH(NonAffineForce);
SINEW_FOR_EACH(SolidStress);
SINEW_FOR_EACH(SolidForce);
SINEW_FOR_EACH(MeasureSolid);

SINEW_FOR_EACH(StartPlasticity);
SINEW_FOR_EACH(CopyRestVectors);
SINEW_FOR_EACH(PlasticStress);
SINEW_FOR_EACH(PlasticForce);
SINEW_FOR_EACH(CommitFlow);
SINEW_FOR_EACH(RemoveBonds);
SINEW_FOR_EACH(CapEnergy);
SINEW_FOR_EACH(RemoveEntries);
SINEW_REDUCE(MeasureOverloads);
SINEW_FOR_EACH(RebaseTriangles);
SINEW_FOR_EACH(BendTriangles);
SINEW_FOR_EACH(GatherBending);
SINEW_FOR_EACH(TriangleLoads);
SINEW_FOR_EACH(ClothForce);
SINEW_FOR_EACH(MeasureTriangles);
SINEW_FOR_EACH(MeasureCloth);

SINEW_FOR_EACH(RebaseBonds);
SINEW_FOR_EACH(Dilatation);
SINEW_FOR_EACH(BondForce);
SINEW_FOR_EACH(MeasureBonds);
SINEW_FOR_EACH(HoldPins);
SINEW_FOR_EACH(Push);
SINEW_FOR_EACH(SkinVertices);

}  // namespace sinew
