#include "solver/mpm/grid.h"

#include "solver/mpm/cut_sides.h"

namespace sinew {

SparseGrid::SparseGrid(const World& world)
    : world_(world),
      device_(world.device()),
      count_(world.particles().solid_end),
      storage_(device_),
      grids_(device_, world.particles().count),
      counts_(device_, 2),
      node_table_(device_),
      stencils_(device_),
      nodes_(device_) {
  storage_.allocate(count_, fields_.parcels, fields_.cell);
  fields_.grid = grids_.data();
  fields_.slot = storage_.array<int>(count_);
  fields_.next = storage_.array<int>(count_);
  fields_.cells.allocate(storage_, 3 * count_);
  fields_.first = storage_.array<int>(fields_.cells.mask + 1UL);
  fields_.counts = counts_.data();
  std::vector<Vec3f> offsets(Stencils::kSize);
  for (int k = 0; k < Stencils::kSize; ++k)
    offsets[k] = as<float>(Vec3i{k % 4 - 1, k / 4 % 4 - 1, k / 16 - 1});
  fields_.offsets = storage_.field(offsets);
  assign_grids();
}

void SparseGrid::assign_grids() {
  std::vector<int> grids(world_.particles().count);
  int first = 0;
  has_sides_ = false;
  for (const LiveBody& body : world_.bodies()) {
    const std::vector<int> sides = find_cut_sides(body, GridFields::kSides);
    for (int i = 0; i < body.count(); ++i) {
      grids[body.first + i] =
          GridFields::kSides * (1 + (first + body.piece_of(i)) % GridFields::kMostPieces) + sides[i];
      has_sides_ = has_sides_ || sides[i] > 0;
    }
    first += body.topology.count_pieces();
  }
  grids_.upload(grids);
}

void SparseGrid::find_cells() {
  for_each(device_, fields_.cells.count, EmptyCells{fields_});
  for_each(device_, count_, FindCells{fields_});
  fields_.cells.count = counts_.read(0);
}

/// Bins the particles into cells, and finds the nodes of new cells. Finding nodes is the costliest part, so
/// emptied cells are kept while there is room. They add exactly zero to every sum.
void SparseGrid::lay() {
  find_cells();
  if (fields_.cells.count > most_cells_) {
    clear();
    find_cells();
    most_cells_ = fields_.cells.count + fields_.cells.count / 4;
    if (most_cells_ > 10'000'000)
      throw std::runtime_error("the particles fill too many cells for \"mpm\"; try fewer");
    stencils_.resize(most_cells_ * Stencils::kSize);
    node_table_.resize(most_cells_ * Stencils::kSize);
    fields_.stencils = stencils_;
    fields_.stencils.count = 0;
    fields_.node_table = node_table_;
  }
  for_each(device_, fields_.cells.count, SortCells{fields_});
  const int added = fields_.cells.count - fields_.stencils.count / Stencils::kSize;
  if (added == 0) return;
  for_each(device_, added, FindNodes{fields_});
  const bool has_moved = nodes_.resize(counts_.read(1));

  fields_.nodes = nodes_;
  if (has_moved) fields_.stencils.count = 0;
  for_each(device_, has_moved ? fields_.cells.count : added, LinkNodes{fields_});
  fields_.stencils.count = fields_.cells.count * Stencils::kSize;
}

void SparseGrid::transfer(Field<Vec3f> mean, Field<Mat3f> slope) {
  for_each_team(device_, fields_.cells.count, SpreadParcels{fields_});
  for_each(device_, nodes_.count, MoveNodes{fields_});
  if (has_sides_) for_each(device_, nodes_.count, JoinSides{fields_});
  for_each(device_, count_, ReadGrid{fields_, mean, slope});
}

void SparseGrid::clear() {
  for_each(device_, max(nodes_.count, fields_.cells.count), ClearGrid{fields_});
  counts_.upload({0, 0});
  fields_.cells.count = nodes_.count = fields_.nodes.count = 0;
}

}  // namespace sinew
