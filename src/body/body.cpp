#include "body/body.h"

namespace sinew {

Material Body::material_for(int region) const {
  MaterialSettings settings = material_in(region);
  settings.thickness = material.thickness;
  return is_cloth() ? Material::for_cloth(settings) : Material::from(settings);
}

std::vector<Vec3d> Body::start_positions() const {
  Vec3d centre{};
  for (const Cloud::Particle& particle : cloud.particles) centre += particle.position * particle.size;
  centre = centre / cloud.size();

  std::vector<Vec3d> positions(count());
  for (int i = 0; i < count(); ++i) {
    Vec3d position = cloud.particles[i].position;
    if (deformation) {
      const Vec3d arm = Mat3d::diagonal(deformation->scale) * (position - centre);
      position = centre + arm * min(1.0, deformation->ball / length(arm));
    }
    positions[i] = pose(position);
  }
  return positions;
}

std::vector<int> Body::particles_in(const Bounds<double>& box) const {
  // A particle that is on the box's face on paper may be a rounding error outside it.
  const Vec3d slack = Vec3d::all(1e-6 * spacing);
  std::vector<int> inside;
  for (int i = 0; i < count(); ++i) {
    if (Bounds<double>{box.low - slack, box.high + slack}.contains(rest_position(i))) inside.push_back(i);
  }
  return inside;
}

}  // namespace sinew
