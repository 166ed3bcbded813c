// The two halves of a solve, each for one level of fronts. See fronts.h.
#pragma once

#include "solver/coarse/dissection.h"
#include "solver/coarse/fronts.h"

namespace sinew {

/// On the way up, a front gathers its pivots' loads from the slots below, and puts G times those in its own.
struct SolveUp : FrontFields {
  static constexpr const char* kName = "coarse solve";
  static constexpr int kRows = detail::kChunk;
  const FrontPart* parts;

  template <class Team>
  SINEW_FN void operator()(Team team, int part) const {
    using T = typename Team::Lane;
    constexpr int kSharers = (Team::kSize + Dissection::kMostPivots - 1) /
                             Dissection::kMostPivots;  // The members that gather one load.
    SINEW_SHARED Vec3f shares[Dissection::kMostPivots * kSharers];
    const Front front = parts[part].front;
    if (idle.has(front.body)) return;
    const int first_row = parts[part].place;
    team.each(0, front.pivots * kSharers, [&](int k) {
      const int node = front.first_node + k / kSharers;
      shares[k] =
          sum_of_loads<8>(first_slot_of_node[node] + k % kSharers, first_slot_of_node[node + 1], kSharers,
                          [&](int s) SINEW_INLINE_LAMBDA { return slots[slots_of_node[s]]; });
    });
    team.sync();
    team.each(0, front.pivots, [&](int k) {
      for (int sharer = 1; sharer < kSharers; ++sharer) shares[k * kSharers] += shares[k * kSharers + sharer];
    });
    team.sync();
    team.each_lanes(first_row, min(first_row + kRows, front.rows), [&](Lanes<T> row) {
      if (!front.has_row(row.first)) return;
      const PanelRow<T> own = front.row_in(panels, row);
      const int columns = min(front.pivots, row.first + kWidth<T>);
      slots.set(Lanes<T>{front.first_slot + row.first},
                sum_of_loads<8>(0, columns, 1, [&](int k) SINEW_INLINE_LAMBDA {
                  return own[k] * as<T>(shares[k * kSharers]);
                }));
    });
  }
};

/// On the way down, a pivot's move is its column of G times the front's slots. It goes to all the slots that
/// the pivot's load came from.
struct SolveDown : FrontFields {
  static constexpr const char* kName = "coarse solve";
  const FrontPart* parts;

  template <class Team>
  SINEW_FN void operator()(Team team, int part) const {
    using T = typename Team::Lane;
    const Front front = parts[part].front;
    if (idle.has(front.body)) return;
    const int column = parts[part].place;
    const int first = first_slot_of_node[front.first_node + column];
    const int end = first_slot_of_node[front.first_node + column + 1];
    auto sum = Vec3<T>::zero();
    team.each_lanes(column / kTile * kTile, front.rows, [&](Lanes<T> row) {
      if (front.has_row(row.first))
        sum += transposed(front.row_in(panels, row)[column]) * slots[Lanes<T>{front.first_slot + row.first}];
    });
    const auto move = team_total<Vec3f>(team, sum);
    team.each(first, end, [&](int s) { slots.set(slots_of_node[s], move); });
  }
};

}  // namespace sinew
