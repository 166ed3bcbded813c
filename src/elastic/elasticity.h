#pragma once

#include "elastic/bond_law/bond_network.h"
#include "elastic/cloth/membranes.h"
#include "elastic/solid/solid_kernels.h"
#include "elastic/solid/thin_parts.h"
#include "model/world.h"

namespace sinew {

class Archive;

/// Gates on cloth's bending forces and its stiffness, which are most of the work for cloth. While a gate is
/// shut, a sweep reuses that result from the sweep before.
struct RecomputeGates {
  Gate slow_bending;  ///< This gate must be shut whenever the sweep's own gate is. See SlowBending.
  Gate cloth_stiffness;
  float inertia = 0;  ///< The step's inertia per unit mass, which decides what bending is slow.
};

/// The elastic forces within bodies. Each method that uses the bonds starts by dropping any newly broken
/// ones.
class Elasticity {
 public:
  Elasticity(const World& world, const State& state);

  /// Call whenever a material in the world has changed.
  void update_materials();

  /// Drops the bonds that have broken, ahead of their next use.
  void catch_up();

  /// Call whenever the positions in the state have changed.
  void rebase();

  /// Commits the plastic flow of a move to the rest shape. Call it before the move is taken.
  void yield(Records<Vec3f> move);

  void persist(Archive& archive);

  /// Fills forces() for the state displaced by `move`.
  void sweep(Records<Vec3f> move, Gate gate = {}, const Multipliers& multipliers = {},
             RecomputeGates recompute = {}, WantedMoments moments = {});

  /// How many Multipliers a sweep may use.
  int constraint_count() const {
    return solid_count_ + membranes_.fields().count + solid_count_ + cloth_count_;
  }

  /// Fills measurements() for the state.
  void measure();

  /// Finds each particle's F, stress and work for the state displaced by `move`.
  Records<Stressed<float>> probe(Records<Vec3f> move);

  const State& state() const { return state_; }
  const InternalForces& forces() const { return forces_; }
  const Measurements& measurements() const { return measurements_; }
  const SolidFields& solids();
  const MembraneFields& membranes();

 private:
  void fit_thin_parts();
  void remove_solid_bonds();
  void persist_plastic_bonds(Archive& archive);

  int plastic_count() const { return solids_.plastic.reverse ? solid_count_ : 0; }

  const World& world_;
  Device& device_;
  Storage storage_;
  State state_;
  int solid_count_, cloth_count_;
  SolidFields solids_;
  int copied_count_ = 0;  ///< The particles before this are copied for runs. See WithRunCopy.
  Planes<Vec3f> move_copy_;
  std::vector<ThinParts> thin_parts_;  ///< For each body.
  Membranes membranes_;
  BondNetwork network_;
  InternalForces forces_;
  Measurements measurements_;
  Records<Stressed<float>> probed_, probed_triangles_;  ///< Allocated at the first probe().

  TopologyWatch watch_;
  std::vector<size_t> known_breaks_;  ///< For each body, how many of its breaks the tables reflect.
};

}  // namespace sinew
