#pragma once

#include "solver/coarse/fronts.h"

namespace sinew {

/// The pair of a cell's corners a and b has the number 8 a + b.
inline constexpr int kCornerPairs = 64;

/// Each node gathers its own column from the cells around it, so no two teams write to the same block.
struct AssembleColumns : FrontFields {
  static constexpr const char* kName = "coarse assemble";
  const FrontPart* columns;
  int corner_count;
  Field<Mat3f> blocks;     ///< For each pair of corners of each cell.
  const int* row_of_pair;  ///< For corners (a, b): b's row in a's front, or −1 if b is eliminated before a.

  template <class Team>
  SINEW_FN void operator()(Team team, int part) const {
    using T = typename Team::Lane;
    const Front front = columns[part].front;
    if (idle.has(front.body)) return;
    const int column = columns[part].place;
    const int node = front.first_node + column;
    team.each_lanes(0, front.rows,
                    [&](Lanes<T> row) { front.row_in(panels, row).set(column, Mat3<T>::zero()); });
    for (int s = first_slot_of_node[node];
         s < first_slot_of_node[node + 1] && slots_of_node[s] < corner_count; ++s) {
      team.sync();
      team.each(8 * slots_of_node[s], 8 * slots_of_node[s] + 8, [&](int pair) {
        const int row = row_of_pair[pair];
        if (row < 0) return;
        Mat3f block = transposed(blocks[pair]);
        // This shift keeps the matrix of an unsupported body from being singular in a static step.
        if (row == column) block += Mat3f::identity(5e-7F * trace(block));
        block += front.row_in(panels, row)[column];
        front.row_in(panels, row).set(column, block);
        if (row == column) diagonals[node] = {block.x.x, block.y.y, block.z.z};
      });
    }
  }
};

}  // namespace sinew
