#pragma once

#include <memory>

#include "elastic/elasticity.h"
#include "exec/readback.h"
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

  Skin(const World& world, Elasticity& elasticity);

  /// Does ahead of time some of the work of open(), if anybody has been asking for the skin.
  void prepare();

  /// Opens the surfaces where more bonds have broken. Like prepare(), it does not use the device, so it can
  /// run beside other work.
  void open();

  /// Calls open(), and moves vertices() to follow the last measurements.
  void update();

  /// The vertices of all bodies, padded to a whole tile.
  Field<Vec3f> vertices() const { return table_.vertices(); }
  int count() const { return round_up_to_tile(table_.size()); }

  /// The particle beneath each vertex, in the device's memory. It is zero for padding.
  const int* roots() const { return table_.fields().nearest; }

  /// Call update() first. It may wait for the device.
  const Part& part(int body);

 private:
  const World& world_;
  Elasticity& elasticity_;
  AnchorTable table_;
  Readback nearest_;
  bool is_shown_ = false;

  // For each body that is not a collider.
  std::vector<std::unique_ptr<BodySkin>> skins_;
  std::vector<Part> parts_;
  std::vector<size_t> known_breaks_;
};

}  // namespace sinew
