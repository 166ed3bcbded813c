#include "body/elasticity.h"

namespace sinew {

Elasticity::Elasticity(const Model& model, const State& state)
    : device_(model.device()), storage_(device_), state_(state) {
  solids_.particles = model.particles();
  solids_.bonds = Bonds::build(model, storage_);
  storage_.allocate(model.particles().count, solids_.gradient, solids_.non_affine_force,
                    solids_.shared_gradient, solids_.shared, forces_.force, forces_.stiffness, forces_.work,
                    measurements_.energy, measurements_.dilatation, measurements_.frame);
  rebase();
}

void Elasticity::rebase() {
  for_each(device_, solids_.particles.count, DeformationGradient{solids_, state_});
  for_each(device_, solids_.particles.count, NonAffineForce{solids_, state_});
}

void Elasticity::sweep(Records<Vec3f> move, Gate gate) {
  for_each(device_, solids_.particles.count, SolidStress{solids_, move, forces_}, gate);
  for_each(device_, solids_.particles.count, SolidForce{solids_, forces_}, gate);
}

void Elasticity::measure() {
  for_each(device_, solids_.particles.count, MeasureSolid{solids_, state_, measurements_});
}

}  // namespace sinew
