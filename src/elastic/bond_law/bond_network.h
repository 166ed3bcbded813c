#pragma once

#include "elastic/bond_law/bond_kernels.h"
#include "model/world.h"

namespace sinew {

/// The tables of the bond law. Fitting their weights is slow, so a body gets them only once it uses that law.
class BondNetwork {
 public:
  explicit BondNetwork(const World& world)
      : world_(world), storage_(world.device()), is_included_(world.bodies().size()) {}

  void update_materials();

  /// Takes broken bonds out of the tables. Their weights go to no other bond, so breaking only takes energy
  /// away.
  void remove_broken_bonds();

  const BondFields& fields() const { return fields_; }

  /// How many particles the bond law's kernels run over. It is zero until some body uses that law.
  int count() const { return fields_.particles.cloth_end; }

 private:
  void build();

  const World& world_;
  Storage storage_;
  std::vector<bool> is_included_;  ///< For each body.
  BondFields fields_;
  std::vector<int> first_row_, others_;  ///< Host copies of the arrays in `fields_`.
};

}  // namespace sinew
