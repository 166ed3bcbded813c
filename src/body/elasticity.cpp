#include "body/elasticity.h"

#include "body/membranes.h"

namespace sinew {

Elasticity::Elasticity(const Model& model, const State& state)
    : device_(model.device()),
      storage_(device_),
      state_(state),
      solid_count_(model.particles().solid_end),
      cloth_count_(model.particles().cloth_end - solid_count_),
      solids_{model.particles(), Bonds::build(model, storage_)},
      membranes_(build_membranes(model, storage_)) {
  storage_.allocate(solid_count_, solids_.gradient, solids_.non_affine_force, solids_.shared_gradient,
                    solids_.shared);
  storage_.allocate(model.particles().count, forces_.force, forces_.stiffness, forces_.yielding,
                    forces_.pair_stiffness, forces_.work, measurements_.energy, measurements_.dilatation,
                    measurements_.frame);
  rebase();
}

void Elasticity::rebase() {
  for_each(device_, solid_count_, DeformationGradient{solids_, state_});
  for_each(device_, solid_count_, NonAffineForce{solids_, state_});
  for_each(device_, membranes_.count, RebaseTriangles{membranes_, state_});
}

void Elasticity::sweep(Records<Vec3f> move, Gate gate) {
  for_each(device_, solid_count_, SolidStress{solids_, move, forces_}, gate);
  for_each(device_, solid_count_, SolidForce{solids_, forces_}, gate);
  for_each(device_, membranes_.count, TriangleLoads{membranes_, move}, gate);
  for_each(device_, cloth_count_, ClothForce{membranes_, forces_}, gate);
}

void Elasticity::measure() {
  for_each(device_, solid_count_, MeasureSolid{solids_, state_, measurements_});
  for_each(device_, membranes_.count, MeasureTriangles{membranes_});
  for_each(device_, cloth_count_, MeasureCloth{membranes_, measurements_});
}

}  // namespace sinew
