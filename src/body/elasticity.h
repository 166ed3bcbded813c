#pragma once

#include "body/membrane_kernels.h"
#include "body/model.h"
#include "body/solid_kernels.h"

namespace sinew {

/// The forces within bodies.
class Elasticity {
 public:
  Elasticity(const Model& model, const State& state);

  /// Call whenever the positions in the state have changed.
  void rebase();

  /// Fills forces() for the state displaced by `move`.
  void sweep(Records<Vec3f> move, Gate gate = {});

  /// Fills measurements() for the state.
  void measure();

  const InternalForces& forces() const { return forces_; }
  const Measurements& measurements() const { return measurements_; }
  const SolidFields& solids() const { return solids_; }
  const MembraneFields& membranes() const { return membranes_; }

 private:
  Device& device_;
  Storage storage_;
  State state_;
  int solid_count_, cloth_count_;
  SolidFields solids_;
  MembraneFields membranes_;
  InternalForces forces_;
  Measurements measurements_;
};

}  // namespace sinew
