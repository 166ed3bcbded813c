#include "exec/instantiate.h"

#include "loads/air.h"
#include "loads/forces.h"
#include "loads/pins.h"

namespace sinew {

SINEW_FOR_EACH(HoldPins);
SINEW_FOR_EACH(Push);
SINEW_FOR_EACH(AirOnTriangles);
SINEW_FOR_EACH(AddAirLoad);

}  // namespace sinew
