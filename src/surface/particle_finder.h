#pragma once

#include "geometry/point_grid.h"
#include "model/live_body.h"

namespace sinew {

/// A solid's particles, by where they are at rest.
class ParticleFinder {
 public:
  explicit ParticleFinder(const LiveBody& body);

  int nearest(const Vec3d& point) const;

 private:
  const LiveBody& body_;
  PointGrid grid_;
};

}  // namespace sinew
