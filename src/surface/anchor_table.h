#pragma once

#include "model/world.h"
#include "surface/skin_kernels.h"

namespace sinew {

/// The anchors of all skins, in the device's memory. A vertex keeps its slot however its surface is numbered,
/// so opening a crack uploads only the vertices along it.
class AnchorTable {
 public:
  explicit AnchorTable(const World& world) : world_(world), device_(world.device()), storage_(device_) {}

  // These three do not use the device.
  int add_slot();
  void set(int slot, const LiveBody& body, const Anchors& anchors);
  /// See AnchorAround. The vertex is at rest, and in the body's frame.
  void anchor_around(int slot, const LiveBody& body, int root, const Vec3d& vertex);

  /// `bonds` must be up to date.
  void upload_changes(const Bonds& bonds);

  int size() const { return static_cast<int>(change_of_.size()); }
  const AnchorFields& fields() const { return fields_; }
  Field<Vec3f> vertices() const { return vertices_; }  ///< The caller fills these positions.

 private:
  template <class Change>
  Change& change_for(int slot, std::vector<Change>& changes);
  template <class Kernel>
  void apply(Kernel kernel, std::vector<typename Kernel::Change>& changes);
  void grow();

  const World& world_;
  Device& device_;
  Storage storage_;
  AnchorFields fields_{};
  Field<Vec3f> vertices_;
  int capacity_ = 0;
  /// Each slot's index in `given_` or `rooted_`, or −1 if it has no change waiting.
  std::vector<int> change_of_;
  std::vector<SetAnchors::Change> given_;
  std::vector<AnchorAround::Change> rooted_;
};

}  // namespace sinew
