#include "sinew/body.h"
#include "material/material.h"

namespace sinew {
namespace {

/// The tolerance of a box, in spacings. Rounding may put a particle on the box's face just outside it.
constexpr double kBoxSlack = 1e-6;

}  // namespace

bool Stencil::holds(const Bounds<double>& box, const Vec3d& point, double slack) const {
  const Vec3d own = transposed(frame.rotation) * (point - frame.position);
  for (auto dab = paint.rbegin(); dab != paint.rend(); ++dab) {
    if (squared_length(own - dab->centre) <= square(dab->radius)) return !dab->erases;
  }
  return box.distance(own) <= slack;
}

double Pressure::at(double time) const {
  Key from{0, 0};
  for (const Key& to : keys) {
    if (time < to.time)
      return std::lerp(from.pascals, to.pascals, (time - from.time) / (to.time - from.time));
    from = to;
  }
  return from.pascals;
}

int RestBody::end() const { return first + round_up_to_tile(count()); }

int RestBody::region_at(const Vec3d& point) const {
  int region = region_count() - 1;
  while (region > 0 &&
         !regions[region - 1].stencil.holds(regions[region - 1].box, point, kBoxSlack * spacing))
    --region;
  return region;
}

Material BodySettings::material_for(int region) const {
  MaterialSettings settings = material_in(region);
  settings.thickness = material.thickness;
  return is_cloth() ? Material::for_cloth(settings) : Material::from(settings);
}

/// A solid's balls reach just to its surface, and so never stand out of it. The lower limits keep the
/// distance over which contact acts from being vanishingly small beside the spacing.
double RestBody::radius_under(const BodySettings& now, const Cloud::Particle& particle) const {
  const bool is_outside = particle.depth == 0 && !has_shell();
  if (is_solid()) return max(particle.depth, (is_outside ? 0.1 : 0.01) * spacing);
  return is_cloth() ? max(now.material.thickness, 0.02 * spacing) : 0;
}

std::vector<Vec3d> RestBody::at_start(std::vector<Vec3d> points) const {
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

std::vector<Vec3d> RestBody::start_positions() const {
  std::vector<Vec3d> positions(count());
  for (int i = 0; i < count(); ++i) positions[i] = cloud.particles[i].position;
  return at_start(std::move(positions));
}

std::vector<int> RestBody::particles_in(const Bounds<double>& box, const Stencil& stencil) const {
  std::vector<int> inside;
  for (int i = 0; i < count(); ++i) {
    if (stencil.holds(box, rest_position(i), kBoxSlack * spacing)) inside.push_back(i);
  }
  return inside;
}

}  // namespace sinew
