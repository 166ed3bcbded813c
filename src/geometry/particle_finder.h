#pragma once

#include <functional>

#include "geometry/point_grid.h"
#include "sinew/geometry.h"

namespace sinew {

/// A cloud's particles, by where they are at rest. The cloud must outlive it.
class ParticleFinder {
 public:
  explicit ParticleFinder(const Cloud& cloud, bool has_only_outer = false);

  /// Among those that `accepts` does, if it is given. There must be one.
  int nearest(const Vec3d& point, const std::function<bool(int)>& accepts = {}) const;

 private:
  const Cloud& cloud_;
  PointGrid grid_;
};

}  // namespace sinew
