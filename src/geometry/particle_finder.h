#pragma once

#include <functional>

#include "geometry/point_grid.h"
#include "sinew/geometry.h"

namespace sinew {

/// Finds a cloud's nearest particle to a point, at rest. The cloud must outlive the finder.
class ParticleFinder {
 public:
  explicit ParticleFinder(const Cloud& cloud, bool has_only_outer = false);

  /// Returns the nearest particle that passes `accepts`, if that is given. At least one must pass.
  int nearest(const Vec3d& point, const std::function<bool(int)>& accepts = {}) const;

 private:
  const Cloud& cloud_;
  bool has_only_outer_;
  PointGrid grid_;
};

}  // namespace sinew
