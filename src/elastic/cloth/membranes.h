#pragma once

#include "elastic/cloth/membrane_fields.h"
#include "model/world.h"

namespace sinew {

/// The triangles of all of a world's cloth.
class Membranes {
 public:
  Membranes(const World& world, Storage& storage);

  const MembraneFields& fields() const { return fields_; }
  void update_materials();
  void remove_torn_triangles();

  /// How many triangles the kernels of plastic cloth run over: all, or none.
  int plastic_count() const { return fields_.inverse_plastic_offset.data() ? fields_.count : 0; }

  void persist(Archive& archive);

  /// The highest of MembraneFields::triangle_rates.
  double bending_rate() const { return bending_rate_; }

  /// What a region's triangles add to a particle's diagonal, per unit of k_b.
  struct BendingShare {
    int body, region, particle;
    float value;
  };

 private:
  /// A triangle's stencil, area and bending stiffness before any tear.
  struct Untorn {
    std::array<int, MembraneFields::kStencil> stencil;
    float area;
    Sym3f bending;
  };

  void rate_bending(const std::vector<float>& diagonal);

  const World& world_;
  Storage& storage_;
  MembraneFields fields_;
  std::vector<BendingShare> bending_shares_;
  std::vector<Untorn> untorn_;
  std::vector<size_t> known_breaks_;
  /// Where each particle occurs in stencils, as kStencil · triangle + place. It is built at the first tear.
  std::optional<Groups> stencils_of_particle_;
  double bending_rate_ = 0;
};

}  // namespace sinew
