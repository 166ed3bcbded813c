#include "exec/instantiate.h"

#include "contact/collider_contact.h"

namespace sinew {

SINEW_FOR_EACH(MeasureRoom);
SINEW_FOR_EACH(ProjectMoves);
SINEW_FOR_EACH(LiftVertices);

}  // namespace sinew
