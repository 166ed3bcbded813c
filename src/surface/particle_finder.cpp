#include "surface/particle_finder.h"

namespace sinew {

ParticleFinder::ParticleFinder(const LiveBody& body)
    : body_(body), grid_(body.cloud().particles[0].position, 2 * body.spacing) {
  for (int i = 0; i < body.count(); ++i) grid_.add(i, body.cloud().particles[i].position);
}

int ParticleFinder::nearest(const Vec3d& point) const {
  std::pair nearest{DBL_MAX, 0};
  const auto consider = [&](int i) {
    nearest = std::min(nearest, {squared_length(body_.cloud().particles[i].position - point), i});
  };
  for (const double spacings : {1.1, 2.0, 4.0}) {
    grid_.near(point, spacings * body_.spacing, consider);
    if (nearest.first <= square(spacings * body_.spacing)) return nearest.second;
  }
  for (int i = 0; i < body_.count(); ++i) consider(i);
  return nearest.second;
}

}  // namespace sinew
