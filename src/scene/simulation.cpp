#include "scene/simulation.h"

#include "body/skin.h"
#include "scene/assemble.h"
#include "scene/oddities.h"

namespace sinew {

/// All that a reset throws away.
struct Simulation::Motion {
  Motion(const Scene& scene, const SolverSettings& solver, const Model& model)
      : storage(model.device()),
        state(model.initial_state(storage)),
        elasticity(model, state),
        colliders(model, state, assemble_colliders(scene)),
        stepper(model, state, elasticity, colliders, solver, scene.gravity, scene.air),
        skin(model, state, elasticity.measurements()),
        totals(model.device(), 1) {}

  Storage storage;
  State state;
  Elasticity elasticity;
  Colliders colliders;
  Stepper stepper;
  Skin skin;
  Buffer<Totals> totals;
};

Simulation::Simulation(Scene scene, Device& device)
    : scene_(std::move(scene)),
      device_(device),
      model_(device, assemble_bodies(scene_)),
      warnings_(find_oddities(scene_, model_.bodies())),
      solver_(scene_.solver) {
  reset();
}

Simulation::~Simulation() = default;

void Simulation::reset() {
  motion_.reset();
  motion_ = std::make_unique<Motion>(scene_, solver_, model_);
  stats_ = {};
  for (const Body& body : bodies()) stats_.particles += body.count();
  measure();
}

void Simulation::step() {
  const Stopwatch watch;
  const double end = (stats_.frame + 1) / scene_.fps;
  stats_.solver = motion_->stepper.advance_to(end);
  ++stats_.frame;
  stats_.time = end;
  measure();
  stats_.step_seconds = watch.seconds();
}

void Simulation::measure() {
  motion_->elasticity.measure();
  reduce(device_, model_.particles().cloth_end,
         AddUpTotals{model_.particles(), motion_->state, motion_->elasticity.measurements(),
                     motion_->colliders.contact().pressure, motion_->totals.data()});
  stats_.totals = motion_->totals.read(0);
  stats_.totals.contacts += static_cast<float>(motion_->stepper.pairs().count_pressing());
}

Snapshot Simulation::snapshot() {
  Skin& skin = motion_->skin;
  skin.update();
  motion_->colliders.lift(skin.vertices(), skin.count());
  const int count = model_.particles().count;
  const auto high = download(device_, motion_->state.position, count);
  const auto low = download(device_, motion_->state.position_low, count);
  const auto velocities = download(device_, motion_->state.velocity, count);
  const auto dilatations = download(device_, motion_->elasticity.measurements().dilatation, count);
  const auto vertices = download(device_, skin.vertices(), skin.count());

  Snapshot snapshot{stats_};
  auto next_vertex = vertices.begin();
  for (const Body& body : bodies()) {
    BodySnapshot& part = snapshot.bodies.emplace_back();
    const int end = body.first + body.count();
    for (int i = body.first; i < end; ++i) part.positions.push_back(as<double>(high[i]) + as<double>(low[i]));
    part.velocities.assign(velocities.begin() + body.first, velocities.begin() + end);
    part.dilatations.assign(dilatations.begin() + body.first, dilatations.begin() + end);
    part.surface.assign(next_vertex, next_vertex + std::ssize(body.surface.vertices));
    next_vertex += std::ssize(part.surface);
  }
  for (const ColliderDescription& collider : scene_.colliders)
    snapshot.colliders.push_back(collider.motion.moved(collider.pose, stats_.time));
  return snapshot;
}

void Simulation::set_material(int body, const MaterialSettings& material, int region) {
  const double thickness = model_.bodies().at(body).material.thickness;
  model_.set_material(body, region, material);
  motion_->elasticity.update_materials();
  if (model_.bodies()[body].material.thickness != thickness) motion_->stepper.pairs().restart();
}

void Simulation::set_method(Method method) {
  motion_->stepper.set_method(method);
  solver_.method = method;
}

void Simulation::grab(int body, int particle) {
  const Body& held = model_.bodies().at(body);
  const double reach =
      max((held.is_cloth() ? 0.03 : 0.1) * largest(held.surface.bounds().size()), 2 * held.spacing);
  const auto positions = download(device_, motion_->state.position, model_.particles().count);
  const Vec3f pointer = positions.at(held.first + particle);

  std::vector<float> stiffness(positions.size());
  std::vector<Vec3f> offsets(positions.size());
  double mass = 0;
  double gripped = 0;
  for (int i = 0; i < held.count(); ++i) {
    const double grip =
        square(max(0.0, 1 - squared_length((held.rest_position(i) - held.rest_position(particle)) / reach)));
    stiffness[held.first + i] = static_cast<float>(grip);
    offsets[held.first + i] = positions[held.first + i] - pointer;
    mass += held.mass(i);
    gripped += grip * held.mass(i);
  }
  for (float& value : stiffness) value *= static_cast<float>(square(Grab::kRate) * mass / gripped);
  motion_->stepper.grab(stiffness, offsets, as<double>(pointer));
}

void Simulation::move_pointer(const Vec3d& pointer) { motion_->stepper.move_pointer(pointer); }

void Simulation::release() { motion_->stepper.release(); }

}  // namespace sinew
