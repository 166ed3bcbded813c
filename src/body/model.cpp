#include "body/model.h"

namespace sinew {
namespace {

BodyConstants constants_of(const Body& body) {
  return {Material::from(body.material),
          body.first,
          body.end(),
          static_cast<float>(body.spacing()),
          static_cast<float>(body.friction),
          as<float>(body.pose.rotation)};
}

Vec3d centre_of_mass(const Body& body) {
  Vec3d moment{};
  double volume = 0;
  for (int i = 0; i < body.count(); ++i) {
    moment += body.rest_position(i) * body.volume(i);
    volume += body.volume(i);
  }
  return moment / volume;
}

}  // namespace

Model::Model(Device& device, std::vector<Body> bodies)
    : device_(device), bodies_(std::move(bodies)), storage_(device) {
  std::vector<int> body_of_tile;
  std::vector<BodyConstants> constants;
  for (Body& body : bodies_) {
    body.first = static_cast<int>(body_of_tile.size()) * kTile;
    body_of_tile.resize(body.end() / kTile, static_cast<int>(constants.size()));
    constants.push_back(constants_of(body));
  }
  constants_ = Buffer(device, constants);

  particles_ = {
      .count = bodies_.back().end(),
      .body_count = static_cast<int>(bodies_.size()),
      .body_of_tile = storage_.array(body_of_tile),
      .bodies = constants_.data(),
      .volume = storage_.field(per_particle<float>([](const Body& body, int i) { return body.volume(i); })),
      .radius = storage_.field(per_particle<float>([](const Body& body, int i) { return body.radius(i); }))};
}

void Model::set_material(int body, const MaterialSettings& material) {
  bodies_.at(body).material = material;
  constants_.write(body, constants_of(bodies_[body]));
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
  return {storage.records(high), storage.records(low), storage.field(velocity),
          storage.field<Vec3f>(particles_.count), storage.field<Vec3f>(particles_.count)};
}

}  // namespace sinew
