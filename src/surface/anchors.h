#pragma once

#include "geometry/point_grid.h"
#include "model/live_body.h"

namespace sinew {

/// A vertex is the weighted sum of where its anchors would put it, yⱼ + Fⱼ · arm.
struct Anchor {
  int particle = 0;
  float weight = 0;
  Vec3f arm{};
};

using Anchors = std::array<Anchor, 8>;

/// A solid's particles, by where they are at rest.
class ParticleFinder {
 public:
  explicit ParticleFinder(const LiveBody& body);

  int nearest(const Vec3d& point) const;

 private:
  const LiveBody& body_;
  PointGrid grid_;
};

/// Anchors a vertex to a particle and to those bonded to it, weighted by distance. Going by bonds keeps the
/// skin of one finger off the next, and that of one side of a crack off the other.
Anchors anchors_around(const LiveBody& body, int root, const Vec3d& vertex);

}  // namespace sinew
