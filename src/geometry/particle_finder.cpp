#include "geometry/particle_finder.h"

#include <cfloat>

namespace sinew {

ParticleFinder::ParticleFinder(const Cloud& cloud, bool has_only_outer)
    : cloud_(cloud), has_only_outer_(has_only_outer), grid_(cloud.particles[0].position, 2 * cloud.spacing) {
  for (int i = 0; i < cloud.count(); ++i) {
    if (!has_only_outer || cloud.particles[i].is_outer) grid_.add(i, cloud.particles[i].position);
  }
}

int ParticleFinder::nearest(const Vec3d& point, const std::function<bool(int)>& accepts) const {
  std::pair nearest{DBL_MAX, 0};
  const auto consider = [&](int i) {
    const std::pair own{squared_length(cloud_.particles[i].position - point), i};
    if (own < nearest && (!accepts || accepts(i))) nearest = own;
  };
  for (const double spacings : {0.8, 2.0, 4.0}) {
    grid_.near(point, spacings * cloud_.spacing, consider);
    if (nearest.first <= square(spacings * cloud_.spacing)) return nearest.second;
  }
  for (int i = 0; i < cloud_.count(); ++i) {
    if (!has_only_outer_ || cloud_.particles[i].is_outer) consider(i);
  }
  return nearest.second;
}

}  // namespace sinew
