#include "body/elasticity.h"

namespace sinew {

Elasticity::Elasticity(const Model& model, const State& state)
    : device_(model.device()),
      storage_(device_),
      state_(state),
      solid_count_(model.particles().solid_end),
      cloth_count_(model.particles().cloth_end - solid_count_),
      solids_{model.particles(), Bonds::build(model, storage_)},
      membranes_(model, storage_),
      network_(model) {
  storage_.allocate(solid_count_, solids_.spring, solids_.gradient, solids_.non_affine_force, solids_.modulus,
                    solids_.shared.for_scattered);
  solids_.shared.for_runs = storage_.planes<Weighted<float>>(solid_count_);
  storage_.allocate(model.particles().count, forces_.force, forces_.stiffness, forces_.yielding,
                    forces_.pair_stiffness, forces_.work, measurements_.energy, measurements_.dilatation,
                    measurements_.frame);
  update_materials();
}

void Elasticity::update_materials() {
  membranes_.update_materials();
  network_.update_materials();
  rebase();
}

void Elasticity::rebase() {
  for_each(device_, solid_count_, DeformationGradient{solids_, state_});
  for_each(device_, solid_count_, NonAffineForce{solids_, state_});
  for_each(device_, membranes().count, RebaseTriangles{membranes(), state_});
  for_each(device_, network_.count(), RebaseBonds{network_.fields(), state_});
}

void Elasticity::sweep(Records<Vec3f> move, Gate gate, const Multipliers& multipliers) {
  for_each(device_, solid_count_, SolidStress{solids_, move, forces_, multipliers}, gate);
  for_each(device_, solid_count_, SolidForce{solids_, forces_}, gate);
  for_each(device_, membranes().count, TriangleLoads{membranes(), move, multipliers.from(solid_count_)},
           gate);
  for_each(device_, cloth_count_, ClothForce{membranes(), forces_}, gate);
  for_each(device_, network_.count(),
           Dilatation{network_.fields(), move, forces_, multipliers.from(solid_count_ + membranes().count)},
           gate);
  for_each(device_, network_.count(), BondForce{network_.fields(), move, forces_}, gate);
}

void Elasticity::measure() {
  for_each(device_, solid_count_, MeasureSolid{solids_, state_, measurements_});
  for_each(device_, membranes().count, MeasureTriangles{membranes()});
  for_each(device_, cloth_count_, MeasureCloth{membranes(), measurements_});
  for_each(device_, network_.count(), MeasureBonds{network_.fields(), measurements_});
}

}  // namespace sinew
