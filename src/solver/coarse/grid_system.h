#pragma once

#include <span>

#include "exec/buffer.h"
#include "solver/coarse/assembly_kernel.h"
#include "solver/coarse/dissection.h"

namespace sinew {

/// Solves linear systems on grids of cells, directly, and with as many levels of fronts as the largest grid
/// needs. Each level takes a few launches, whatever the number of grids.
class GridSystem {
 public:
  struct Grid {
    const std::vector<CellNodes>& cells;
    const Dissection& dissection;
    int body = 0;
  };

  /// The cells are numbered from one grid on to the next.
  GridSystem(Device& device, std::span<const Grid> grids);

  /// The grids of these bodies are left out from now on.
  void leave_out(IdleBodies idle) { assembly_.idle = idle; }

  /// For the caller to fill: the symmetric matrix of each cell, with a block for each pair of corners.
  Field<Mat3f> blocks() const { return assembly_.blocks; }
  void factorise(Gate gate);

  /// Eight for each cell. The caller puts the cell's loads there, and solve() replaces them by the moves of
  /// its nodes.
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
