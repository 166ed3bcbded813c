#pragma once

#include "exec/patch.h"
#include "model/world.h"

namespace sinew {

/// What contact needs to know of a particle.
struct ContactNode {
  Vec3f rest;
  int body;
  float radius;
  float self_radius;  ///< The radius against its own shell, small enough to clear the next triangles.
  float hard_radius;  ///< The radius of a sphere collider, or zero.
  float leeway;       ///< How far it may stray from its expected path before pairs are searched for again.
  float piece = 0;
  Vec3f facing{};  ///< Points towards the bonds that it has lost, at rest.
};

/// Each particle's ContactNode, in the device's memory.
class ContactNodes {
 public:
  explicit ContactNodes(const World& world);

  const ContactNode* data() const { return on_device_.data(); }

  /// Brings up to date the nodes of these particles, which have lost bonds, and any that are in new pieces.
  void follow_breaks(const std::vector<int>& particles, Patch& patch);

 private:
  void turn_towards_breaks();
  void set_radii(int particle);

  const World& world_;
  std::vector<ContactNode> nodes_;
  std::vector<float> clearances_;  ///< The most that the shell's next triangles leave for `self_radius`.
  std::vector<size_t> known_breaks_;
  int known_pieces_;
  Buffer<ContactNode> on_device_;
};

}  // namespace sinew
