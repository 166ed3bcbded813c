#pragma once

#include "exec/storage.h"
#include "surface/skin_kernels.h"

namespace sinew {

/// The anchors of all skins, in the device's memory. A vertex keeps its slot however its surface is numbered,
/// so opening a crack uploads only the vertices along it.
class AnchorTable {
 public:
  explicit AnchorTable(Device& device) : device_(device), storage_(device) {}

  // These two do not use the device.
  int add_slot();
  void set(int slot, const LiveBody& body, const Anchors& anchors);

  void upload_changes();

  int size() const { return static_cast<int>(nearest_.size()); }
  int nearest_particle(int slot) const { return nearest_[slot]; }  ///< As its body numbers them.
  const AnchorFields& fields() const { return fields_; }
  Field<Vec3f> vertices() const { return vertices_; }  ///< For the caller to fill.

 private:
  void grow();

  Device& device_;
  Storage storage_;
  AnchorFields fields_{};
  Field<Vec3f> vertices_;
  int capacity_ = 0;
  std::vector<int> nearest_;
  std::vector<int> change_of_;  ///< For each slot, or −1.
  std::vector<SetAnchors::Change> changes_;
};

}  // namespace sinew
