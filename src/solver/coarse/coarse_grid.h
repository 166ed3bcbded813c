#pragma once

#include <map>
#include <optional>

#include "model/world.h"
#include "solver/coarse/coarse_kernels.h"
#include "solver/coarse/grid_system.h"
#include "solver/coarse/layout.h"

namespace sinew {

/// Solves for the smooth part of a step's error, which a Jacobi sweep would take thousands of passes
/// to carry across a stiff body. It is only a preconditioner, and cannot change the answer.
class CoarseGrid {
 public:
  /// `solids` must outlive the grid.
  CoarseGrid(const World& world, const SolidFields& solids);

  /// Splits the grid's cells and nodes where bonds have broken.
  void split_along_cracks();

  /// The grids of these bodies are left out from now on.
  void leave_out(IdleBodies idle);

  /// Rebuilds the coarse matrices for the present rotations, stiffness and supports.
  void factorise(const StepProblem& problem, Records<Vec3f> position, Field<Sym3f> support, Gate gate);

  /// Fills correction(), where particle i finds its own at place_of_particle()[i].
  void correct(Records<Vec3f> residual, Gate gate);
  Records<Vec3f> correction() const { return fields_.correction; }
  const int* place_of_particle() const { return fields_.member_of_particle; }

 private:
  void build();

  const World& world_;
  Device& device_;
  Storage storage_;
  const SolidFields& solids_;
  std::map<int, CoarseLayout> layouts_;  ///< By body.
  std::optional<GridSystem> system_;
  Buffer<std::byte> cell_memory_;
  PrepareCells fields_{};
  int cells_ = 0;
};

}  // namespace sinew
