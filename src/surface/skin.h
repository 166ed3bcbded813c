#pragma once

#include <memory>

#include "model/world.h"
#include "surface/body_skin.h"

namespace sinew {

/// Carries each body's own mesh along with its particles.
class Skin {
 public:
  struct Part {
    std::vector<int> slots;                       ///< Where each vertex is among vertices().
    std::shared_ptr<const BrokenSurface> broken;  ///< Null while the body is whole.
    std::shared_ptr<const std::vector<int>> nearest_particles;
  };

  Skin(const World& world, const State& state, const Measurements& measurements);

  /// Does ahead of time some of the work of open(), if anybody has been asking for the skin.
  void prepare();

  /// Opens the surfaces where more bonds have broken. Like prepare(), it does not use the device, so it can
  /// run beside other work.
  void open();

  /// Opens them too, and moves vertices() to follow the last measurements.
  void update();

  /// The vertices of all bodies, padded to a whole tile.
  Field<Vec3f> vertices() const { return table_.vertices(); }
  int count() const { return round_up_to_tile(table_.size()); }

  const Part& part(int body) const { return parts_[body]; }

 private:
  void set_slots(int body, std::vector<int> slots);

  const World& world_;
  Records<Vec3f> position_;
  Records<Mat3f> frame_;
  AnchorTable table_;
  bool is_shown_ = false;

  // For each body that is not a collider.
  std::vector<std::unique_ptr<BodySkin>> skins_;
  std::vector<Part> parts_;
  std::vector<size_t> known_breaks_;
};

}  // namespace sinew
