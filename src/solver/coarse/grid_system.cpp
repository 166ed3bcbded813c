#include "solver/coarse/grid_system.h"

#include "base/groups.h"
#include "exec/table_pack.h"
#include "solver/coarse/factor_kernels.h"
#include "solver/coarse/solve_kernels.h"

namespace sinew {
namespace {

/// The tasks of one level, on the host.
struct LevelTables {
  std::vector<Front> fronts;
  std::vector<Strip> additions, lowers, finishes;
  std::vector<FrontPart> rows, columns;

  void add(const Front& front, int number) {
    const auto add_strips = [&](std::vector<Strip>& strips, int row, int first_column, int end_column) {
      for (int column = first_column; column < end_column; column += Strip::kColumns)
        strips.push_back({number, row, column, min(column + Strip::kColumns, end_column)});
    };
    fronts.push_back(front);
    for (int row = 0; row < front.rows; row += kTile) {
      if (front.end_child > front.first_child) add_strips(additions, row, 0, min(row + kTile, front.pivots));
      if (row < front.boundary_row()) continue;
      add_strips(lowers, row, 0, front.pivots);
      add_strips(finishes, row, 0, front.pivots);
      add_strips(finishes, row, front.pivots,
                 front.pivots + min(row + kTile, front.rows) - front.boundary_row());
    }
    for (int row = 0; row < front.rows; row += SolveUp::kRows) rows.push_back({front, row});
    for (int column = 0; column < front.pivots; ++column) columns.push_back({front, column});
  }
};

/// The arrays of FrontFields and AssembleColumns, on the host.
struct Tables {
  std::vector<Front> fronts;
  std::vector<Child> children;
  std::vector<int> rows_in_child, row_of_pair;
  std::vector<int> node_of_slot;  ///< −1 for padding, and for the rows of pivots.
  std::vector<LevelTables> levels;
  int nodes = 0;
  int panel_blocks = 0;
  int update_blocks = kTile;

  explicit Tables(std::span<const GridSystem::Grid> grids) {
    for (int first_node = 0; const auto& [cells, dissection, body] : grids) {
      for (const CellNodes& cell : cells) {
        for (const int node : cell) node_of_slot.push_back(first_node + node);
      }
      first_node += dissection.node_count;
    }
    node_of_slot.resize(round_up_to_tile(static_cast<int>(node_of_slot.size())), -1);
    for (const GridSystem::Grid& grid : grids) add_grid(grid);
  }

  void add_grid(const GridSystem::Grid& grid) {
    const int first_front = static_cast<int>(fronts.size());
    const int first_corner = static_cast<int>(row_of_pair.size()) / 8;
    row_of_pair.resize(row_of_pair.size() + grid.cells.size() * kCornerPairs);
    const auto node_at = [&](int corner) { return grid.cells[corner / 8][corner % 8]; };
    const Groups by_node(grid.dissection.node_count, 8 * grid.cells.size(), node_at);

    std::vector<int> row_of(grid.dissection.node_count);  // Each node's row in the current front.
    for (const Dissection::Front& own : grid.dissection.fronts) {
      Front front = place_front(own, grid.body);
      for (int k = 0; k < own.pivots; ++k) row_of[own.first_node + k] = k;
      for (int k = 0; k < std::ssize(own.boundary); ++k) row_of[own.boundary[k]] = front.boundary_row() + k;
      for (int k = by_node.first[own.first_node]; k < by_node.first[own.first_node + own.pivots]; ++k) {
        const int corner = by_node.items[k];
        for (int b = 0; b < 8; ++b) {
          const int other = grid.cells[corner / 8][b];
          row_of_pair[8 * (first_corner + corner) + b] = other < node_at(corner) ? -1 : row_of[other];
        }
      }
      for (const int child : own.children) {
        const int first_row = static_cast<int>(rows_in_child.size());
        children.push_back({fronts[first_front + child].update, first_row});
        rows_in_child.resize(first_row + round_up_to_tile(front.rows), -1);
        for (int k = 0; const int node : grid.dissection.fronts[child].boundary)
          rows_in_child[first_row + row_of[node]] = k++;
      }
      front.end_child = static_cast<int>(children.size());
      levels.resize(max<size_t>(levels.size(), own.level + 1));
      levels[own.level].add(front, static_cast<int>(fronts.size()));
      fronts.push_back(front);
    }
    nodes += grid.dissection.node_count;
  }

  /// Finds room for a front's panel, its update and its slots.
  Front place_front(const Dissection::Front& own, int body) {
    const int boundary = static_cast<int>(own.boundary.size());
    const Front front{nodes + own.first_node,
                      own.pivots,
                      round_up_to_tile(own.pivots) + boundary,
                      panel_blocks,
                      update_blocks,
                      static_cast<int>(node_of_slot.size()),
                      static_cast<int>(children.size()),
                      0,
                      body};
    panel_blocks += round_up_to_tile(front.rows) * front.pivots;
    if (boundary > 0) update_blocks += round_up_to_tile(in_triangle(boundary - 1, boundary - 1) + 1);
    node_of_slot.resize(front.first_slot + front.boundary_row(), -1);
    for (const int node : own.boundary) node_of_slot.push_back(nodes + node);
    node_of_slot.resize(front.first_slot + round_up_to_tile(front.rows), -1);
    return front;
  }
};

}  // namespace

GridSystem::GridSystem(Device& device, std::span<const Grid> grids) : device_(device) {
  const Tables tables(grids);
  const Groups slots(tables.nodes, tables.node_of_slot.size(),
                     [&](int slot) { return tables.node_of_slot[slot]; });
  node_count_ = tables.nodes;
  assembly_.corner_count = static_cast<int>(tables.row_of_pair.size()) / 8;

  TablePack pack;
  pack.add(assembly_.fronts, tables.fronts);
  pack.add(assembly_.children, tables.children);
  pack.add(assembly_.rows_in_child, tables.rows_in_child);
  pack.add(assembly_.first_slot_of_node, slots.first);
  pack.add(assembly_.slots_of_node, slots.items);
  pack.add(assembly_.row_of_pair, tables.row_of_pair);
  pack.add_zeros(assembly_.panels, tables.panel_blocks);
  pack.add_zeros(assembly_.lower, tables.panel_blocks);
  pack.add_zeros(assembly_.updates, tables.update_blocks);
  pack.add_zeros(assembly_.diagonals, tables.nodes);
  pack.add_zeros(assembly_.slots, tables.node_of_slot.size());
  pack.add_zeros(assembly_.blocks, tables.row_of_pair.size());

  const auto add = [&](auto& tasks, const auto& list) {
    tasks.count = static_cast<int>(list.size());
    pack.add(tasks.first, list);
  };
  std::vector<FrontPart> all_columns;
  levels_.resize(tables.levels.size());
  for (size_t k = 0; k < levels_.size(); ++k) {
    const LevelTables& own = tables.levels[k];
    add(levels_[k].fronts, own.fronts);
    add(levels_[k].additions, own.additions);
    add(levels_[k].lowers, own.lowers);
    add(levels_[k].finishes, own.finishes);
    add(levels_[k].rows, own.rows);
    levels_[k].columns.count = static_cast<int>(own.columns.size());
    all_columns.insert(all_columns.end(), own.columns.begin(), own.columns.end());
  }
  pack.add(assembly_.columns, all_columns);
  memory_ = pack.place(device);
  for (const FrontPart* next = assembly_.columns; Level & level : levels_)
    level.columns.first = std::exchange(next, next + level.columns.count);
}

void GridSystem::factorise(Gate gate) {
  const FrontFields& fields = assembly_;
  for_each_team(device_, node_count_, assembly_, gate);
  for (const Level& level : levels_) {
    for_each_team(device_, level.additions.count, AddUpdates{{fields, level.additions.first}}, gate);
    for_each_team(device_, level.fronts.count, InvertPivots{fields, level.fronts.first}, gate);
    for_each_team(device_, level.lowers.count, FindLower{{fields, level.lowers.first}}, gate);
    for_each_team(device_, level.finishes.count, FinishFronts{{fields, level.finishes.first}}, gate);
  }
}

void GridSystem::solve(Gate gate) {
  const FrontFields& fields = assembly_;
  for (const Level& level : levels_)
    for_each_team(device_, level.rows.count, SolveUp{fields, level.rows.first}, gate);
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level)
    for_each_team(device_, level->columns.count, SolveDown{fields, level->columns.first}, gate);
}

}  // namespace sinew
