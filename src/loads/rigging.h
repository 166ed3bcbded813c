#pragma once

#include "loads/gas.h"
#include "loads/ties.h"

namespace sinew {

/// The loads that depend on the move, and so are found again in each sweep.
struct Rigging {
  Ties ties;
  Gas gas;

  Rigging(const World& world, const State& state, const InternalForces& forces, Field<float> disturbed)
      : ties(world, state, forces, disturbed), gas(world, state, forces.force) {}

  bool has_forces() const { return ties.exist() || gas.presses(); }

  void add_forces(Records<Vec3f> move, Gate gate) {
    ties.add_forces(move, gate);
    gas.add_forces(move, gate);
  }
};

}  // namespace sinew
