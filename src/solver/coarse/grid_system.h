#pragma once

#include <span>

#include "exec/buffer.h"
#include "solver/coarse/assembly_kernel.h"
#include "solver/coarse/dissection.h"

namespace sinew {

/// A multifrontal direct solver for linear systems on grids of cells. All grids are processed together, level
/// by level. Each level takes a few launches, whatever the number of grids.
class GridSystem {
 public:
  struct Grid {
    const std::vector<CellNodes>& cells;
    const Dissection& dissection;
    int body = 0;
  };

  /// Cells are numbered consecutively across the grids.
  GridSystem(Device& device, std::span<const Grid> grids);

  /// The grids of these bodies are left out from now on.
  void leave_out(IdleBodies idle) { assembly_.idle = idle; }

  /// The caller fills this with the symmetric matrix of each cell, with a block for each pair of corners.
  Field<Mat3f> blocks() const { return assembly_.blocks; }
  void factorise(Gate gate);

  /// This field has eight corners for each cell. The caller puts the cell's loads there, and solve() replaces
  /// them by the moves of its nodes.
  Field<Vec3f> corners() const { return assembly_.slots; }
  void solve(Gate gate);

 private:
  template <class Task>
  struct Tasks {
    const Task* first = nullptr;
    int count = 0;
  };

  struct Level {
    Tasks<Front> fronts;
    Tasks<Strip> additions, lowers, finishes;
    Tasks<FrontPart> rows, columns;
  };

  Device& device_;
  Buffer<std::byte> memory_;
  AssembleColumns assembly_{};
  int node_count_ = 0;
  std::vector<Level> levels_;
};

}  // namespace sinew
