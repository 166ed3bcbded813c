#pragma once

#include "model/world.h"
#include "solver/mpm/grid_kernels.h"

namespace sinew {

/// MPM's sparse grid. It does the particle-to-grid transfer of each Parcel, and the grid-to-particle transfer
/// of the nodes' moves.
class SparseGrid {
 public:
  explicit SparseGrid(const World& world);

  /// The caller fills in `parcels` and `cell`.
  const GridFields& fields() const { return fields_; }

  /// Gives each piece a grid of its own, and each side of a cut within it too.
  void assign_grids();

  void lay();
  void transfer(Field<Vec3f> mean, Field<Mat3f> slope);

 private:
  void find_cells();
  void clear();

  const World& world_;
  Device& device_;
  int count_;
  int most_cells_ = 0;  ///< With more cells than this, the grid is laid afresh.
  bool has_sides_ = false;
  Storage storage_;
  Buffer<int> grids_, counts_;
  Growing<KeyTable> node_table_;
  Growing<Stencils> stencils_;
  Growing<Nodes> nodes_;
  GridFields fields_;
};

}  // namespace sinew
