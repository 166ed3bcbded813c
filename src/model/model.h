#pragma once

#include <map>

#include "exec/storage.h"
#include "model/body.h"
#include "model/particles.h"

namespace sinew {

class Archive;

/// The bodies of a scene, laid end to end in a device's memory. Any colliders among them must come last.
class Model {
 public:
  Model(Device& device, std::vector<Body> bodies);

  Device& device() const { return device_; }
  const std::vector<Body>& bodies() const { return bodies_; }
  /// The one that has this place in the device's arrays.
  const Body& body_at(int particle) const { return bodies_[body_of_tile_[particle / kTile]]; }
  const Particles& particles() const { return particles_; }

  const Material& material(int body, int region) const { return materials_[first_material_[body] + region]; }
  void set_material(int body, int region, const MaterialSettings& material);

  void set_pins(int body, std::vector<Pin> pins) { bodies_.at(body).pins = std::move(pins); }

  /// Takes bonds out of a body. Whatever was built from it must then be told.
  void sever(int body, const std::vector<Break>& breaks);
  /// Puts them all back.
  void mend();

  void persist(Archive& archive);

  /// Every body at its rest position, with the velocity and spin that the scene gives it.
  State initial_state(Storage& storage) const;

  /// At full precision.
  std::vector<Vec3d> positions(const State& state) const;

  /// `value(body, particle)` for every particle, and `padding` between bodies.
  template <class Value, class Get>
  std::vector<Value> per_particle(Get value, Value padding = {}) const {
    std::vector<Value> values(particles_.count, padding);
    for (const Body& body : bodies_) {
      for (int i = 0; i < body.count(); ++i) values[body.first + i] = static_cast<Value>(value(body, i));
    }
    return values;
  }

 private:
  /// Likewise, with `value(body, material)`.
  template <class Get>
  std::vector<float> per_material(Get value, float padding = 0) const {
    return per_particle<float>(
        [&](const Body& body, int i) {
          return value(body, material(static_cast<int>(&body - bodies_.data()), body.region_of(i)));
        },
        padding);
  }

  void upload_constants();
  void upload_materials();

  Device& device_;
  std::vector<Body> bodies_;
  Storage storage_;
  Buffer<BodyConstants> constants_;
  std::vector<Material> materials_;
  std::vector<int> first_material_;  ///< For each body.
  Buffer<Material> device_materials_;
  std::vector<int> body_of_tile_;
  Particles particles_;
  std::map<int, Cloud> unbroken_;  ///< For each broken body.
};

}  // namespace sinew
