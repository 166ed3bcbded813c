#include "model/body.h"

namespace sinew {
namespace {

/// A particle that is on the box's face on paper may be a rounding error outside it.
bool holds(const Bounds<double>& box, const Vec3d& point, double spacing) {
  return box.distance(point) <= 1e-6 * spacing;
}

}  // namespace

int Body::region_at(const Vec3d& point) const {
  int region = region_count() - 1;
  while (region > 0 && !holds(regions[region - 1].box, point, spacing)) --region;
  return region;
}

Material Body::material_for(int region) const {
  MaterialSettings settings = material_in(region);
  settings.thickness = material.thickness;
  return is_cloth() ? Material::for_cloth(settings) : Material::from(settings);
}

std::vector<Vec3d> Body::at_start(std::vector<Vec3d> points) const {
  Vec3d centre{};
  for (const Cloud::Particle& particle : cloud.particles) centre += particle.position * particle.size;
  centre = centre / cloud.size();

  for (Vec3d& point : points) {
    if (deformation) {
      const Vec3d arm = Mat3d::diagonal(deformation->scale) * (point - centre);
      point = centre + arm * min(1.0, deformation->ball / length(arm));
    }
    point = pose(point);
  }
  return points;
}

std::vector<Vec3d> Body::start_positions() const {
  std::vector<Vec3d> positions(count());
  for (int i = 0; i < count(); ++i) positions[i] = cloud.particles[i].position;
  return at_start(std::move(positions));
}

std::vector<int> Body::particles_in(const Bounds<double>& box) const {
  std::vector<int> inside;
  for (int i = 0; i < count(); ++i) {
    if (holds(box, rest_position(i), spacing)) inside.push_back(i);
  }
  return inside;
}

}  // namespace sinew
