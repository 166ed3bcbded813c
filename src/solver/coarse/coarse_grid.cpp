#include "solver/coarse/coarse_grid.h"

#include <algorithm>

#include "exec/table_pack.h"

namespace sinew {
namespace {

std::vector<Vec3f> corner_table(int shift) {
  std::vector<Vec3f> corners;
  for (int pair = 0; pair < kCornerPairs; ++pair) {
    const int corner = pair >> shift;
    corners.push_back(as<float>(Vec3i{corner & 1, corner >> 1 & 1, corner >> 2 & 1}));
  }
  return corners;
}

}  // namespace

CoarseGrid::CoarseGrid(const World& world, const SolidFields& solids)
    : world_(world), device_(world.device()), storage_(device_), solids_(solids) {
  // The bodies share this many extra block products per factorisation. They cost little, and give small
  // bodies finer grids, which saves sweeps.
  constexpr double kAllowance = 1e5;
  const auto count = static_cast<double>(std::ranges::count_if(world.bodies(), &LiveBody::is_solid));
  std::vector<Vec3f> places(world.particles().solid_end);
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    const LiveBody& body = world.bodies()[b];
    if (!body.is_solid()) continue;
    const CoarseLayout& layout =
        layouts_.emplace(b, CoarseLayout::choose(body, kAllowance / count)).first->second;
    for (int i = 0; i < body.count(); ++i) places[body.first + i] = as<float>(layout.place_in_cell(i));
  }
  fields_.corner_a = storage_.field(corner_table(3));
  fields_.corner_b = storage_.field(corner_table(0));
  fields_.particles = world.particles();
  fields_.place_of_particle = storage_.records(places);
  fields_.member_of_particle = storage_.array<int>(world.particles().count);
  build();
}

void CoarseGrid::split_along_cracks() {
  bool has_split = false;
  for (auto& [body, layout] : layouts_) has_split = layout.follow_breaks() || has_split;
  if (has_split) build();
}

void CoarseGrid::build() {
  std::vector<GridSystem::Grid> grids;
  std::vector<CoarseCell> cells;
  std::vector<int> members;
  for (const auto& [b, layout] : layouts_) {
    grids.push_back({layout.nodes_of_cells(), layout.dissection(), b});
    for (int cell = 0; cell < std::ssize(layout.nodes_of_cells()); ++cell) {
      const int first = static_cast<int>(members.size());
      for (const int i : layout.particles_of(cell)) members.push_back(world_.bodies()[b].first + i);
      const int count = static_cast<int>(members.size()) - first;
      cells.push_back({b, first, first + round_up_to_tile(count), count, as<float>(layout.cell_size())});
      members.resize(cells.back().end, members[first]);
    }
  }
  cells_ = static_cast<int>(cells.size());
  system_.emplace(device_, grids);
  fields_.corners = system_->corners();
  fields_.blocks = system_->blocks();

  TablePack pack;
  pack.add(fields_.cells, cells);
  pack.add(fields_.members, members);
  pack.add_zeros(fields_.is_member, members.size());
  pack.add_zeros(fields_.place, members.size());
  pack.add_zeros(fields_.held, members.size());
  pack.add_zeros(fields_.correction, members.size());
  pack.add_zeros(fields_.gradient_products, cells.size() * kCornerPairs);
  pack.add_zeros(fields_.value_products, cells.size() * kCornerPairs);
  cell_memory_ = {};  // Freeing the old tables first lets the new ones reuse their memory.
  cell_memory_ = pack.place(device_);
  for_each_team(device_, cells_, fields_);
}

void CoarseGrid::leave_out(IdleBodies idle) {
  fields_.idle = idle;
  system_->leave_out(idle);
}

void CoarseGrid::factorise(const StepProblem& problem, Records<Vec3f> position, Field<Sym3f> support,
                           Gate gate) {
  for_each_team(
      device_, cells_,
      CellMatrices{fields_, solids_, problem.timing, support, position, problem.move, problem.rigid_steps},
      gate);
  system_->factorise(gate);
}

void CoarseGrid::correct(Records<Vec3f> residual, Gate gate) {
  for_each_team(device_, cells_, Restrict{fields_, residual}, gate);
  system_->solve(gate);
  for_each_team(device_, cells_, Prolong{fields_}, gate);
}

}  // namespace sinew
