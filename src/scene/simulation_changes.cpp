// The part of Simulation that changes it while it runs.

#include <future>

#include "scene/motion.h"
#include "scene/steering.h"
#include "solver/suitability.h"

namespace sinew {
namespace {

void check_values(const LiveBody& body, std::span<const Vec3d> values, const char* what) {
  constexpr double kLargest = 1e6;  // A scene file has the same limit.
  if (std::ssize(values) != body.count())
    throw InputError("\"{}\" has {} particles, but was given {} {}", body.name, body.count(), values.size(),
                     what);
  for (size_t i = 0; i < values.size(); ++i) {
    if (!(length(values[i]) <= kLargest))
      throw InputError("the {} of \"{}\" must be finite and below {:g}, and that of particle {} is not", what,
                       body.name, kLargest, i);
  }
}

}  // namespace

void Simulation::set_material(int body, const MaterialSettings& material, int region) {
  const double thickness = world_->bodies().at(body).material.thickness;
  if (solver_.method == Method::mpm) {
    BodySettings changed = world_->bodies()[body];
    changed.material_in(region) = material;
    check_for_mpm(changed);
  }
  attempt([&] {
    ++settings_revision_;
    motion().stepper.wake();
    world_->set_material(body, region, material);
    copies_->refresh_settings(body);
    motion().elasticity.update_materials();
    motion().damage.update_materials();
    motion().stepper.update_materials();
    if (world_->bodies()[body].material.thickness != thickness) motion().stepper.pairs().restart();
    measure();
  });
}

void Simulation::set_gravity(const Vec3d& gravity) {
  scene_.gravity = gravity;
  update_surroundings();
}

void Simulation::set_air(const std::optional<Air>& air) {
  scene_.air = air;
  update_surroundings();
}

void Simulation::set_friction(int body, double friction) {
  scene_.bodies.at(body).friction = friction;
  world_->set_friction(body, friction);
  copies_->refresh_settings(body);
  update_surroundings();
}

void Simulation::set_collider_friction(int collider, double friction) {
  scene_.colliders.at(collider).friction = friction;
  for (int b = 0; b < std::ssize(world_->bodies()); ++b) {
    if (world_->bodies()[b].rest.collider == collider) world_->set_friction(b, friction);
  }
  motion().colliders.set_friction(collider, friction);
  update_surroundings();
}

void Simulation::update_surroundings() {
  ++settings_revision_;
  attempt([&] {
    motion().stepper.wake();
    motion().stepper.set_surroundings(scene_.gravity, scene_.air);
  });
}

void Simulation::set_pins(int body, std::vector<Pin> pins) {
  world_->set_pins(body, following_colliders(std::move(pins), scene_));
  steering_->after_new_pins(body, *world_);
  ++settings_revision_;
  copies_->refresh_settings(body);
  attempt([&] {
    motion().stepper.wake();
    motion().stepper.update_pins();
  });
}

void Simulation::move_collider(int collider, const Key& goal) {
  motion();
  steering_->steer({-1, collider}, goal, stats_.time, scene_, *world_);
  follow_steering();
}

void Simulation::move_pin(int body, int pin, const Key& goal) {
  motion();
  steering_->steer({body, pin}, goal, stats_.time, scene_, *world_);
  follow_steering();
}

Key Simulation::collider_offset(int collider) const {
  return steering_->motion_of(collider, scene_).at(stats_.time);
}

Key Simulation::pin_offset(int body, int pin) const {
  return world_->bodies().at(body).pins.at(pin).motion.at(stats_.time);
}

void Simulation::follow_steering() {
  ++settings_revision_;
  attempt([&] {
    int blades = 0;
    for (int k = 0; k < std::ssize(scene_.colliders); ++k) {
      motion().colliders.set_motion(k, steering_->motion_of(k, scene_));
      if (scene_.colliders[k].cuts)
        motion().damage.set_blade_motion(blades++, steering_->motion_of(k, scene_));
    }
    motion().stepper.update_pin_motions();
  });
}

void Simulation::set_positions(int body, std::span<const Vec3d> positions) {
  check_values(world_->bodies().at(body), positions, "positions");
  world_->set_positions(motion().state, body, positions);
  after_jump(true);
}

void Simulation::set_velocities(int body, std::span<const Vec3d> velocities) {
  check_values(world_->bodies().at(body), velocities, "velocities");
  world_->set_velocities(motion().state, body, velocities);
  after_jump(false);
}

void Simulation::after_jump(bool has_moved) {
  ++settings_revision_;
  attempt([&] {
    motion().stepper.forget_history(has_moved);
    measure();
  });
}

void Simulation::set_method(Method method) {
  motion().stepper.set_method(method);
  solver_.method = method;
  ++settings_revision_;
}

void Simulation::cut(const Mesh& surface) {
  attempt([&] {
    if (!motion().damage.cut(Blade(surface))) return;
    motion().stepper.wake();
    auto opening = std::async(device_.threads() > 1 ? std::launch::async : std::launch::deferred,
                              [&] { motion().skin.open(); });
    measure();
    opening.get();
  });
}

void Simulation::grab(int body, int particle) {
  const LiveBody& held = world_->bodies().at(body);
  const double reach =
      max((held.is_cloth() ? 0.03 : 0.1) * largest(held.rest.surface.bounds().size()), 2 * held.spacing);
  const auto positions = download(device_, motion().state.position, world_->particles().count);
  const Vec3f pointer = positions.at(held.first + particle);

  std::vector<float> stiffness(positions.size());
  std::vector<Vec3f> offsets(positions.size());
  double mass = 0;
  double gripped = 0;
  for (int i = 0; i < held.count(); ++i) {
    if (held.piece_of(i) != held.piece_of(particle)) continue;
    const double grip = square(max(
        0.0, 1 - squared_length((held.rest.rest_position(i) - held.rest.rest_position(particle)) / reach)));
    stiffness[held.first + i] = static_cast<float>(grip);
    offsets[held.first + i] = positions[held.first + i] - pointer;
    mass += held.mass(i);
    gripped += grip * held.mass(i);
  }
  for (float& value : stiffness) value *= static_cast<float>(square(Grab::kRate) * mass / gripped);
  motion().stepper.grab(stiffness, offsets, as<double>(pointer));
}

void Simulation::move_pointer(const Vec3d& pointer) { motion().stepper.move_pointer(pointer); }

void Simulation::release() { motion().stepper.release(); }

}  // namespace sinew
