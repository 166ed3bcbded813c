// The private parts of a Simulation, which its two source files share.
#pragma once

#include "scene/assemble.h"
#include "scene/body_copies.h"
#include "scene/snapshot_reader.h"
#include "sinew/simulation.h"
#include "step/stepper.h"
#include "step/totals.h"
#include "surface/skin.h"

namespace sinew {

/// The colliders' names, with defaults for any that have none, as in a scene that was built in code.
inline std::vector<std::string> collider_names(const Scene& scene) {
  std::vector<std::string> names;
  for (const ColliderDescription& collider : scene.colliders)
    names.push_back(collider.name.empty() ? fmt::format("collider{}", names.size()) : collider.name);
  return names;
}

/// The mutable state of a simulation and its solvers, which reset() throws away and builds again.
struct Simulation::Motion {
  Motion(const Scene& scene, const SolverSettings& solver, World& world)
      : storage(world.device()),
        state(world.initial_state(storage)),
        elasticity(world, state),
        colliders(world, state, assemble_colliders(scene)),
        damage(world, elasticity, assemble_blades(scene)),
        stepper(world, state, elasticity, colliders, solver, scene.gravity, scene.air, &damage,
                collider_names(scene)),
        skin(world, elasticity),
        reader(world, state, elasticity.measurements(), elasticity.solids().plastic.history, skin),
        totals(world.device()) {
    if (world.device().is_remote()) stepper.while_waiting = [this] { skin.prepare(); };
  }

  Storage storage;
  State state;
  Elasticity elasticity;
  Colliders colliders;
  Damage damage;
  Stepper stepper;
  Skin skin;
  SnapshotReader reader;
  Readout<Totals> totals;
};

/// Makes a change. Any error other than StepFailure and InputError may leave the motion half built, so it is
/// then thrown away.
template <class Change>
void Simulation::attempt(Change change) {
  try {
    change();
  } catch (const StepFailure&) {
    ++settings_revision_;
    copies_->refresh_topology();
    throw;
  } catch (const InputError&) {
    throw;
  } catch (...) {
    motion_.reset();
    throw;
  }
}

}  // namespace sinew
