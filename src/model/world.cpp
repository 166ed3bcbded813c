#include "model/world.h"

#include <utility>

#include "exec/archive.h"
#include "exec/patch.h"

namespace sinew {
namespace {

/// One over the speed of a solid's slowest shear wave.
double slowness_of(const LiveBody& body) {
  double slowness = 0;
  for (int region = 0; region < body.region_count(); ++region) {
    const Material material = body.material_for(region);
    slowness = max(slowness, std::sqrt(material.density / (material.at_rest.mu + kTiny)));
  }
  return slowness;
}

float hard_step(const LiveBody& body) {
  // Crossings of the body by a shear wave. The slowest vibration takes about three.
  constexpr double kCrossings = 6;
  if (!body.is_solid() || body.has_pieces()) return FLT_MAX;
  return static_cast<float>(kCrossings * slowness_of(body) * body.rest_span);
}

/// Returns about twice the depth to which a gentle landing presses the surface in.
float least_radius(const LiveBody& body) {
  constexpr double kLandingSpeed = 0.15;
  return static_cast<float>(min(0.5 * std::sqrt(kLandingSpeed * slowness_of(body)), 0.2) * body.spacing);
}

/// The padding after a body's particles repeats the last one.
template <class Value>
void overwrite(Device& device, Records<Vec3f> field, const LiveBody& body, Value value) {
  std::vector<Vec3f> values = download(device, field, body.end());
  for (int i = body.first; i < body.end(); ++i) values[i] = value(min(i - body.first, body.count() - 1));
  upload(device, field, values);
}

BodyConstants constants_of(const LiveBody& body, const Material* materials) {
  return {materials,
          body.region_count(),
          body.first,
          body.end(),
          static_cast<float>(body.spacing),
          static_cast<float>(body.friction),
          static_cast<float>(body.material.damping),
          hard_step(body),
          least_radius(body),
          as<float>(body.pose.rotation),
          body.is_cloth(),
          body.has_shell(),
          body.self_contact,
          body.is_plastic,
          body.has_pieces(),
          body.is_idle,
          body.is_settling,
          body.kind == BodyKind::mesh_collider};
}

double contact_spring(const LiveBody& body, const Material& material) {
  if (body.is_collider()) return 1e30;
  const double modulus = max(material.stiffness_of(material.at_rest), 2.8F * material.at_rest.mu);
  return modulus * (body.is_cloth() ? 0.1 * body.material.thickness : 2 * body.spacing);
}

double contact_mass(const LiveBody& body, const Material& material) {
  return material.density * square(body.spacing) *
         (body.is_cloth() ? 2 * body.material.thickness : body.spacing);
}

/// A factor on the stiffness of contact. It is below 1 for a solid that is far thinner than its spacing,
/// which would chatter if contact were as firm as for full cells.
float fullness(const LiveBody& body) {
  constexpr double kFull = 0.25;
  return body.is_solid() ? static_cast<float>(min(
                               body.cloud().size() / (kFull * body.count() * std::pow(body.spacing, 3)), 1.0))
                         : 1;
}

Vec3d centre_of_mass(const LiveBody& body, const std::vector<Vec3d>& positions) {
  Vec3d moment{};
  double mass = 0;
  for (int i = 0; i < body.count(); ++i) {
    moment += positions[i] * body.mass(i);
    mass += body.mass(i);
  }
  return mass > 0 ? moment / mass : moment;
}

/// Makes sure that a checkpoint is of the same particles, bonded in the same way.
void check_sampling(Archive& archive, const LiveBody& body, int b) {
  std::vector<Vec3f> rest(body.count());
  for (int i = 0; i < body.count(); ++i) rest[i] = as<float>(body.cloud().particles[i].position);
  std::vector<Vec3f> saved = rest;
  archive.list(fmt::format("body {} rest", b), saved);
  if (!std::ranges::equal(rest, saved, [&](const Vec3f& own, const Vec3f& other) {
        return length(own - other) < 0.01 * body.spacing;
      }))
    throw InputError("it was saved with other particles for the body \"{}\"", body.name);

  const Vec3d bonding{body.horizon, static_cast<double>(body.weight_function), body.spacing};
  Vec3d saved_bonding = bonding;
  archive.value(fmt::format("body {} bonding", b), saved_bonding);
  if (!(length(saved_bonding - bonding) < 1e-6))
    throw InputError("it was saved with another horizon or weight function for the body \"{}\"", body.name);
}

}  // namespace

double span_of(const RestBody& body) {
  if (!body.is_solid()) return 0;
  double volume = 0;
  for (int i = 0; i < body.count(); ++i) volume += body.volume_under(body, i);
  const double longest = largest(body.surface.bounds().size());
  const double thickness = 2 * volume / body.surface.area();
  return longest * max(1.0, longest / (4 * thickness));
}

World::World(Device& device, Model model)
    : device_(device),
      model_(std::move(model)),
      orders_(device, model_),
      topology_(model_),
      storage_(device) {
  for (int b = 0; b < std::ssize(model_.bodies()); ++b) {
    bodies_.emplace_back(model_.bodies()[b], topology_.of(b), model_.walls_of(b));
    particles_.body_count += bodies_[b].is_collider() ? 0 : 1;
  }
  particles_.solid_end = model_.end_of(BodyKind::solid);
  particles_.cloth_end = model_.end_of(BodyKind::cloth);
  particles_.count = model_.end_of(BodyKind::convex_collider);
  for (const LiveBody& body : bodies_) {
    first_material_.push_back(static_cast<int>(materials_.size()));
    for (int region = 0; region < body.region_count(); ++region)
      materials_.push_back(body.material_for(region));
  }
  device_materials_ = Buffer<Material>(device, materials_.size());
  constants_ = Buffer<BodyConstants>(device, bodies_.size());
  particles_.body_of_tile = storage_.array(model_.body_of_tile());
  particles_.bodies = constants_.data();
  particles_.region =
      storage_.field(per_particle<float>([](const LiveBody& body, int i) { return body.rest.region_of(i); }));
  storage_.allocate(particles_.count, particles_.volume, particles_.density, particles_.radius,
                    particles_.contact_spring, particles_.contact_mass);
  upload_materials();
}

void World::upload_constants() {
  std::vector<BodyConstants> constants(bodies_.size());
  for (size_t b = 0; b < bodies_.size(); ++b)
    constants[b] = constants_of(bodies_[b], device_materials_.data() + first_material_[b]);
  constants_.upload(constants);
  hard_steps_.clear();
  for (const BodyConstants& body : constants) hard_steps_.push_back(body.is_idle ? FLT_MAX : body.hard_step);
}

void World::set_idle(const std::vector<bool>& is_idle) {
  for (size_t b = 0; b < bodies_.size(); ++b) bodies_[b].is_idle = is_idle[b];
  device_.may_skip = std::ranges::any_of(bodies_, &LiveBody::is_idle);
  upload_constants();
}

void World::set_settling(const std::vector<int>& settling) {
  bool has_changed = false;
  for (int b = 0; b < std::ssize(bodies_); ++b) {
    const bool is_settling = std::ranges::binary_search(settling, b);
    has_changed = std::exchange(bodies_[b].is_settling, is_settling) != is_settling || has_changed;
  }
  if (has_changed) upload_constants();
}

void World::upload_radii() {
  upload(device_, particles_.radius,
         per_particle<float>([](const LiveBody& body, int i) { return body.radius(i); }));
}

void World::upload_materials() {
  for (int b = 0; b < std::ssize(bodies_); ++b) {
    for (int region = 0; region < bodies_[b].region_count(); ++region)
      bodies_[b].is_plastic |= material(b, region).plasticity.model != PlasticModel::none;
  }
  upload_constants();
  upload_radii();
  device_materials_.upload(materials_);
  upload(device_, particles_.volume,
         per_particle<float>([](const LiveBody& body, int i) { return body.volume(i); }));
  upload(device_, particles_.density,
         per_material([](const LiveBody&, const Material& material) { return material.density; }, 1));
  std::vector<float> elastic = per_material(contact_spring, 1);
  std::vector<float> inertial = per_material(contact_mass);
  for (const LiveBody& body : bodies_) {
    const float part = fullness(body);
    for (int i = body.first; i < body.first + body.count(); ++i) {
      elastic[i] *= part;
      inertial[i] *= part;
    }
  }
  upload(device_, particles_.contact_spring, elastic);
  upload(device_, particles_.contact_mass, inertial);
}

void World::set_material(int body, int region, const MaterialSettings& material) {
  bodies_.at(body).material_in(region) = material;
  for (int k = 0; k < bodies_[body].region_count(); ++k)
    materials_[first_material_[body] + k] = bodies_[body].material_for(k);
  upload_materials();
}

void World::set_friction(int body, double friction) {
  bodies_.at(body).friction = friction;
  upload_constants();
}

void World::sever(int body, const std::vector<Break>& breaks) {
  const LiveBody& own = bodies_.at(body);
  size_t known = own.topology.breaks().size();
  topology_.sever(body, breaks);
  if (known == 0) upload_constants();
  Patch patch;
  for (const int i : own.topology.particles_broken_since(known))
    patch.set(particles_.radius, own.first + i, static_cast<float>(own.radius(i)));
  patch.apply(device_);
}

std::vector<int> World::particles_broken_since(std::vector<size_t>& known) const {
  known.resize(bodies_.size());
  std::vector<int> particles;
  for (size_t b = 0; b < bodies_.size(); ++b) {
    for (const int i : bodies_[b].topology.particles_broken_since(known[b]))
      particles.push_back(bodies_[b].first + i);
  }
  return particles;
}

void World::mend() {
  topology_.mend();
  upload_materials();
}

std::vector<Vec3d> World::positions(const State& state) const {
  const auto high = download(device_, state.position, particles_.count);
  const auto low = download(device_, state.position_low, particles_.count);
  std::vector<Vec3d> sums(high.size());
  for (size_t i = 0; i < sums.size(); ++i) sums[i] = as<double>(high[i]) + as<double>(low[i]);
  return sums;
}

State World::initial_state(Storage& storage) const {
  std::vector<Vec3f> high(particles_.count);
  std::vector<Vec3f> low(particles_.count);
  std::vector<Vec3f> velocity(particles_.count);
  for (const LiveBody& body : bodies_) {
    const std::vector<Vec3d> positions = body.rest.start_positions();
    const Vec3d centre = centre_of_mass(body, positions);
    for (int i = body.first; i < body.end(); ++i) {
      const Vec3d position = positions[min(i - body.first, body.count() - 1)];
      high[i] = in_two_floats(position).high;
      low[i] = in_two_floats(position).low;
      velocity[i] = as<float>(body.velocity + cross(body.spin * kRadiansPerDegree, position - centre));
    }
  }
  return {storage.records(high), storage.records(low), storage.records(velocity),
          storage.field<Vec3f>(particles_.count), storage.field<Vec3f>(particles_.count)};
}

void World::set_positions(const State& state, int body, std::span<const Vec3d> positions) const {
  overwrite(device_, state.position, bodies_[body], [&](int i) { return in_two_floats(positions[i]).high; });
  overwrite(device_, state.position_low, bodies_[body],
            [&](int i) { return in_two_floats(positions[i]).low; });
}

void World::set_velocities(const State& state, int body, std::span<const Vec3d> velocities) const {
  overwrite(device_, state.velocity, bodies_[body], [&](int i) { return as<float>(velocities[i]); });
}

SlicedSets World::slice_bodies(Storage& storage) const {
  std::vector<Slice> sets;
  for (const LiveBody& body : bodies_without_colliders())
    sets.push_back({static_cast<int>(sets.size()), body.first, body.end()});
  return SlicedSets::of(sets, storage);
}

void World::persist(Archive& archive) {
  for (int b = 0; b < particles_.body_count; ++b) {
    const LiveBody& body = bodies_[b];
    if (!archive.is_bookmark()) check_sampling(archive, body, b);
    const std::string name = fmt::format("body {} breaks", b);
    std::vector<Break> breaks = body.topology.breaks();
    archive.list(name, breaks);
    if (!archive.is_restoring() || breaks.empty()) continue;
    if (std::ranges::any_of(breaks, [&](const Break& broken) {
          return min(broken.i, broken.j) < 0 || max(broken.i, broken.j) >= body.count();
        }))
      Archive::refuse(name);
    // In a checkpoint that has no "crack area", normals may point either way. They must point from i to j.
    for (Break& broken : breaks) {
      if (!archive.wants("crack area") && dot(broken.normal, body.cloud().bond(broken.i, broken.j)) < 0)
        broken.normal = -broken.normal;
    }
    topology_.sever_exactly(b, breaks);
  }
  if (!archive.is_restoring()) return;
  upload_constants();
  upload_radii();
}

}  // namespace sinew
