#pragma once

#include "model/live_body.h"

namespace sinew {

/// Cloth or a thin wall around a particle. A crack goes square through it, and all the way at once. A few
/// layers cannot show how it would cross them, and would peel apart instead.
struct ThinSheet {
  Vec3d normal{};  ///< Zero where the body is not thin.
  double thickness = 0;

  ThinSheet(const LiveBody& body, int i, const Vec3d& crack_normal) {
    // A wall that is pulled apart by its two faces does split between them, so a crack that is this parallel
    // to it is left as it is.
    constexpr double kStraightAcross = 0.95;
    if (body.is_cloth()) {
      for (const int corner : body.topology.shell_corners_at(i))
        normal += body.rest.shell.area_vector(body.rest.shell.triangles[corner / 3]);
      normal = normalized(normal);
    } else if (const Wall* wall = body.wall_at(i);
               wall && abs(dot(wall->normal, crack_normal)) < kStraightAcross) {
      normal = wall->normal;
      thickness = wall->thickness;
    }
  }

  Vec3d along(const Vec3d& direction) const { return normalized(across(direction, normal)); }
};

}  // namespace sinew
