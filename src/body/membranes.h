#pragma once

#include "body/membrane_kernels.h"
#include "body/model.h"

namespace sinew {

/// The triangles of all of a model's cloth.
class Membranes {
 public:
  Membranes(const Model& model, Storage& storage);

  const MembraneFields& fields() const { return fields_; }
  void update_materials();

  /// What a region's triangles add to a particle's diagonal, per unit of k_b.
  struct BendingShare {
    int body, region, particle;
    float value;
  };

 private:
  const Model& model_;
  MembraneFields fields_;
  std::vector<BendingShare> bending_shares_;
};

}  // namespace sinew
