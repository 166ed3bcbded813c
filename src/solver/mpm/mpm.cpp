#include "solver/mpm/mpm.h"

#include <bit>

#include "exec/archive.h"

namespace sinew {

Mpm::Mpm(const World& world, Elasticity& elasticity, PairContact& pairs, double flip)
    : Solver(world, elasticity, pairs),
      flip_(static_cast<float>(flip)),
      grid_(world),
      highest_rate_(device_, 1) {
  storage_.allocate(count(), points_.elastic, points_.affine, points_.slip, points_.kirchhoff, points_.mean,
                    points_.unpushed_mean, points_.slope);
  start_from_bonds();
}

void Mpm::start_from_bonds() {
  elasticity_.measure();
  for_each(device_, count(), StartPoints{elasticity_.solids(), points_, elasticity_.measurements().frame});
}

void Mpm::find_stress() {
  highest_rate_.write(0, 0);
  for_each(device_, count(), StressPoints{world_.particles(), points_, highest_rate_.data()});
  has_stress_ = true;
}

double Mpm::longest_step() {
  find_stress();
  return 1 / static_cast<double>(std::bit_cast<float>(highest_rate_.read(0)));
}

void Mpm::run() {
  if (!has_stress_) find_stress();
  if (fields_.has_contact_forces) {
    for_each(device_, count(), ClearForces{fields_.internal.force});
    // MPM adds contact stiffness to a particle's weight on the grid. Without a least slip, rounding would
    // decide whether surfaces that barely touch stick.
    constexpr float kLeastSlip = 1e-3F;
    add_contact_forces(fields_.problem.move, {}, kLeastSlip);
  }
  const auto pack = [&](bool has_forces) {
    for_each(device_, count(),
             PackParcels{fields_, points_, elasticity_.state(), grid_.fields().parcels, grid_.fields().cell,
                         has_forces});
  };
  pack(true);
  grid_.lay();
  if (flip_ > 0) {
    pack(false);
    grid_.transfer(points_.unpushed_mean, points_.slope);
    pack(true);
  }
  grid_.transfer(points_.mean, points_.slope);

  reduce(device_, count(), TakeMoves{fields_, points_, elasticity_.state(), flip_});
}

Field<Vec3f> Mpm::forces_on_pinned() {
  for_each(device_, count(), FindPinnedForces{fields_, points_});
  return fields_.internal.force;
}

void Mpm::before_commit() {
  for_each(device_, count(), DeformPoints{elasticity_.solids(), points_, fields_.problem});
  has_stress_ = false;
}

void Mpm::end_frame() {
  for_each(device_, count(), ReshapeFamilies{elasticity_.solids(), points_, elasticity_.state()});
  elasticity_.rebase();
}

void Mpm::persist_own(Archive& archive) {
  if (!archive.wants("mpm elastic")) return start_from_bonds();
  archive.field("mpm elastic", points_.elastic, count());
  archive.field("mpm affine", points_.affine, count());
  archive.field("mpm slip", points_.slip, count());
}

}  // namespace sinew
