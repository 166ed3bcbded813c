#pragma once

#include "geometry/point_grid.h"
#include "model/live_body.h"

namespace sinew {

/// The slits and sharp notches in a body's own shape. The root of each acts as a crack's tip.
class Notches {
 public:
  explicit Notches(const LiveBody& body);

  bool is_beside(int i) const { return is_beside_[i]; }

  /// Where a notch is nearest to a particle that is beside it, and the way that it runs there.
  struct Root {
    Vec3d point, ahead;
  };
  Root root_near(int i) const;

 private:
  const LiveBody& body_;
  std::vector<bool> is_beside_;
  std::vector<Vec3d> gaps_;  ///< The midpoints between particles that face each other across a notch.
  PointGrid grid_;           ///< Indexes `gaps_`.
};

}  // namespace sinew
