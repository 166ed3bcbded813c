#pragma once

#include "exec/patch.h"
#include "model/world.h"

namespace sinew {

/// What contact needs to know of a particle.
struct ContactNode {
  Vec3f rest;
  int body;
  float radius;
  float piece = 0;
  Vec3f facing{};  ///< Points towards the bonds that it has lost, at rest.
};

/// What a particle adds to the size of its pairs.
template <class T>
struct ContactSize {
  static constexpr int kComponents = 8;
  T radius;
  T leeway;       ///< How far it may stray from its expected path before pairs are searched for again.
  T hard_radius;  ///< The radius of a sphere collider, or zero.
  /// The largest contact distance from its own shell. It is small enough that adjacent triangles do not
  /// touch.
  T self_reach;
  T body, is_solid, has_shell;
  T is_collider;

  SINEW_FN T& component(int k) {
    return k == 0   ? radius
           : k == 1 ? leeway
           : k == 2 ? hard_radius
           : k == 3 ? self_reach
           : k == 4 ? body
           : k == 5 ? is_solid
           : k == 6 ? has_shell
                    : is_collider;
  }
};

/// Each particle's ContactNode and ContactSize, in the device's memory.
class ContactNodes {
 public:
  explicit ContactNodes(const World& world);

  const ContactNode* data() const { return on_device_.data(); }
  Records<ContactSize<float>> contact_sizes() const {
    return Records<ContactSize<float>>(reinterpret_cast<float*>(contact_sizes_.data()));
  }

  /// Brings up to date the nodes of these particles, which have lost bonds, and any that are in new pieces.
  void follow_breaks(const std::vector<int>& particles, Patch& patch);

 private:
  void turn_towards_breaks();
  ContactSize<float> measure(int particle);

  const World& world_;
  std::vector<ContactNode> nodes_;
  std::vector<float>
      clearances_;  ///< The limit on ContactSize::self_reach that adjacent triangles and seams set.
  std::vector<size_t> known_breaks_;
  int known_pieces_;
  Buffer<ContactNode> on_device_;
  Buffer<ContactSize<float>> contact_sizes_;
};

}  // namespace sinew
