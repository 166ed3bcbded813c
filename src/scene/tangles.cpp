#include "scene/tangles.h"

#include "geometry/point_grid.h"

namespace sinew {

bool may_tangle(const LiveBody& body) { return body.is_solid() && body.deformation && !body.self_contact; }

bool is_tangled(const LiveBody& body, std::span<const Vec3d> positions) {
  const double near = 0.7 * body.spacing;
  const double far = 4 * body.spacing;
  PointGrid earlier(positions.front(), body.spacing);
  bool overlaps = false;
  for (int i = 0; i < body.count() && !overlaps; ++i) {
    earlier.near(positions[i], near, [&](int j) {
      overlaps = overlaps || (length(positions[j] - positions[i]) < near &&
                              length(body.rest.rest_position(j) - body.rest.rest_position(i)) > far);
    });
    earlier.add(i, positions[i]);
  }
  return overlaps;
}

}  // namespace sinew
