#include "body/model.h"

namespace sinew {
namespace {

BodyConstants constants_of(const Body& body) {
  return {body.is_cloth() ? Material::for_cloth(body.material) : Material::from(body.material),
          body.first,
          body.end(),
          static_cast<float>(body.spacing),
          static_cast<float>(body.friction),
          as<float>(body.pose.rotation),
          body.is_cloth(),
          body.is_collider(),
          body.self_contact};
}

Vec3d centre_of_mass(const Body& body) {
  Vec3d moment{};
  double volume = 0;
  for (int i = 0; i < body.count(); ++i) {
    moment += body.rest_position(i) * body.volume(i);
    volume += body.volume(i);
  }
  return volume > 0 ? moment / volume : moment;
}

}  // namespace

Model::Model(Device& device, std::vector<Body> bodies)
    : device_(device), bodies_(std::move(bodies)), storage_(device) {
  std::vector<int> body_of_tile;
  for (const BodyKind kind :
       {BodyKind::solid, BodyKind::cloth, BodyKind::mesh_collider, BodyKind::convex_collider}) {
    for (int b = 0; b < std::ssize(bodies_); ++b) {
      Body& body = bodies_[b];
      if (body.kind != kind) continue;
      body.first = particles_.count;
      particles_.count = body.end();
      particles_.body_count += body.is_collider() ? 0 : 1;
      body_of_tile.resize(body.end() / kTile, b);
    }
    if (kind == BodyKind::solid) particles_.solid_end = particles_.count;
    if (kind == BodyKind::cloth) particles_.cloth_end = particles_.count;
  }
  std::vector<BodyConstants> constants(bodies_.size());
  std::ranges::transform(bodies_, constants.begin(), constants_of);
  constants_ = Buffer(device, constants);
  particles_.body_of_tile = storage_.array(body_of_tile);
  particles_.bodies = constants_.data();
  storage_.allocate(particles_.count, particles_.volume, particles_.radius);
  upload_sizes();
}

void Model::upload_sizes() {
  upload(device_, particles_.volume,
         per_particle<float>([](const Body& body, int i) { return body.volume(i); }));
  upload(device_, particles_.radius,
         per_particle<float>([](const Body& body, int i) { return body.radius(i); }));
}

void Model::set_material(int body, const MaterialSettings& material) {
  bodies_.at(body).material = material;
  constants_.write(body, constants_of(bodies_[body]));
  if (bodies_[body].is_cloth()) upload_sizes();
}

State Model::initial_state(Storage& storage) const {
  std::vector<Vec3f> high(particles_.count);
  std::vector<Vec3f> low(particles_.count);
  std::vector<Vec3f> velocity(particles_.count);
  for (const Body& body : bodies_) {
    const Vec3d centre = centre_of_mass(body);
    for (int i = body.first; i < body.end(); ++i) {
      const Vec3d position = body.rest_position(min(i - body.first, body.count() - 1));
      high[i] = as<float>(position);
      low[i] = as<float>(position - as<double>(high[i]));
      velocity[i] = as<float>(body.velocity + cross(body.spin * kRadiansPerDegree, position - centre));
    }
  }
  return {storage.records(high), storage.records(low), storage.records(velocity),
          storage.field<Vec3f>(particles_.count), storage.field<Vec3f>(particles_.count)};
}

}  // namespace sinew
