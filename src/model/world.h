#pragma once

#include <algorithm>
#include <span>

#include "exec/storage.h"
#include "model/live_body.h"
#include "model/mass_moments.h"
#include "model/particle_orders.h"
#include "model/particles.h"
#include "model/topology.h"

namespace sinew {

class Archive;

/// A model's bodies as they are now, apart from their motion: the materials and pins that a user may change,
/// the topology, and the tables of all that in a device's memory.
class World {
 public:
  World(Device& device, Model model);
  World(const World&) = delete;

  Device& device() const { return device_; }
  const std::vector<LiveBody>& bodies() const { return bodies_; }
  const Model& model() const { return model_; }
  const Topology& topology() const { return topology_; }
  std::span<const LiveBody> bodies_without_colliders() const {
    return std::span(bodies_).first(particles_.body_count);
  }
  /// The body that has this place in the device's arrays.
  const LiveBody& body_at(int particle) const { return bodies_[model_.body_of_tile()[particle / kTile]]; }
  const Particles& particles() const { return particles_; }
  const ParticleOrders& orders() const { return orders_; }

  const Material& material(int body, int region) const { return materials_[first_material_[body] + region]; }
  void set_material(int body, int region, const MaterialSettings& material);

  void set_pin_motion(int body, int pin, const Keyframes& motion) { bodies_[body].pins[pin].motion = motion; }
  void set_friction(int body, double friction);
  void set_pins(int body, std::vector<Pin> pins) { bodies_.at(body).pins = std::move(pins); }

  /// See BodyConstants::hard_step.
  bool has_hard_bodies(float duration) const { return duration > std::ranges::min(hard_steps_); }
  /// Whether the `hard_step` of one solid is over ten times that of another. Idle solids and those in pieces
  /// do not count.
  bool has_unlike_solids() const {
    const float softer = 10 * std::ranges::min(hard_steps_);
    return std::ranges::any_of(hard_steps_, [&](float step) { return softer < step && step < FLT_MAX; });
  }

  /// An idle body is left just as it is while others take steps without it. None may be idle between frames,
  /// not even one that is asleep.
  void set_idle(const std::vector<bool>& is_idle);
  IdleBodies idle() const { return {device_.may_skip ? constants_.data() : nullptr}; }

  /// Marks these bodies as settling, and all others as not. The list must be sorted. See
  /// SleepTracker::SleepState.
  void set_settling(const std::vector<int>& settling);

  /// The particles, as the device numbers them, that have lost bonds since the caller last asked. The caller
  /// keeps `known` between calls, and starts it empty.
  std::vector<int> particles_broken_since(std::vector<size_t>& known) const;

  /// Takes bonds out of a body. See Topology for how other classes learn of it.
  void sever(int body, const std::vector<Break>& breaks);
  /// Puts all bonds back.
  void mend();

  void persist(Archive& archive);

  /// Puts every body in its starting pose and deformation, with the velocity and spin that the scene gives
  /// it.
  State initial_state(Storage& storage) const;
  /// These take a value for each of the body's particles.
  void set_positions(const State& state, int body, std::span<const Vec3d> positions) const;
  void set_velocities(const State& state, int body, std::span<const Vec3d> velocities) const;

  /// A set for each body that is not a collider.
  SlicedSets slice_bodies(Storage& storage) const;

  /// Downloads all positions, at full precision.
  std::vector<Vec3d> positions(const State& state) const;

  /// `value(body, particle)` for every particle, and `padding` between bodies.
  template <class Value, class Get>
  std::vector<Value> per_particle(Get value, Value padding = {}) const {
    std::vector<Value> values(particles_.count, padding);
    for (const LiveBody& body : bodies_) {
      for (int i = 0; i < body.count(); ++i) values[body.first + i] = static_cast<Value>(value(body, i));
    }
    return values;
  }

 private:
  /// `value(body, material)` for every particle, and `padding` between bodies.
  template <class Get>
  std::vector<float> per_material(Get value, float padding = 0) const {
    return per_particle<float>(
        [&](const LiveBody& body, int i) {
          return value(body, material(static_cast<int>(&body - bodies_.data()), body.rest.region_of(i)));
        },
        padding);
  }

  void upload_constants();
  void upload_radii();
  void upload_materials();

  Device& device_;
  const Model model_;
  const ParticleOrders orders_;
  Topology topology_;
  std::vector<LiveBody> bodies_;
  Storage storage_;
  Buffer<BodyConstants> constants_;
  std::vector<float> hard_steps_;
  std::vector<Material> materials_;
  std::vector<int> first_material_;  ///< For each body.
  Buffer<Material> device_materials_;
  Particles particles_;
};

}  // namespace sinew
