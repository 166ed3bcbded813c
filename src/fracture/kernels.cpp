#include "exec/instantiate.h"

#include "fracture/fracture.h"
#include "fracture/pieces.h"

namespace sinew {

SINEW_REDUCE(MeasureOverloads);
SINEW_FOR_EACH_TEAM(TrackPieces);
SINEW_FOR_EACH_TEAM(HandOutPieceMotion);

}  // namespace sinew
