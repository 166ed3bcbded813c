#pragma once

#include "elastic/bond_law/bond_kernels.h"
#include "model/model.h"

namespace sinew {

/// The tables of the bond law. Fitting their weights is slow, so a body gets them only once it uses that law.
class BondNetwork {
 public:
  explicit BondNetwork(const Model& model)
      : model_(model), storage_(model.device()), is_included_(model.bodies().size()) {}

  void update_materials();

  /// A broken bond's weight goes to no other, so breaking only takes energy away.
  void follow_damage();

  const BondFields& fields() const { return fields_; }

  /// How many particles its kernels run over.
  int count() const { return fields_.particles.cloth_end; }

 private:
  void build();

  const Model& model_;
  Storage storage_;
  std::vector<bool> is_included_;  ///< For each body.
  BondFields fields_;
  std::vector<int> first_row_, others_;  ///< Copies of the device's.
};

}  // namespace sinew
