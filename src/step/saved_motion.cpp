// The part of Stepper that goes into a checkpoint, or starts afresh from a state that has been set.

#include "exec/archive.h"
#include "step/stepper.h"

namespace sinew {

void Stepper::forget_history(bool has_moved) {
  wake();
  paces_.forget_last_steps();
  if (has_moved) {
    elasticity_.rebase();
    colliders_.allow_overlaps(world_, world_.positions(state_), time_);
    pairs_.restart();
    set_method(settings_.method);
  }
  rigid_.timing = {};
  rigid_.idle = world_.idle();
  for_each_team(device_, rigid_.bodies.slice_count, rigid_);
  pieces_.track();
}

void Stepper::persist_rigid_motions(Archive& archive) {
  if (archive.is_bookmark())
    return archive.memory("bodies", rigid_.motions, problem_.particles.body_count * sizeof(RigidMotion));
  std::vector<RigidMotion> motions(problem_.particles.body_count);
  device_.download(motions.data(), rigid_.motions, motions.size() * sizeof(RigidMotion));
  archive.column("body centre", motions, &RigidMotion::centre);
  archive.column("body velocity", motions, &RigidMotion::velocity);
  archive.column("body velocity change", motions, &RigidMotion::velocity_change);
  archive.column("body steady change", motions, &RigidMotion::steady_change);
  archive.column("body spin", motions, &RigidMotion::spin);
  archive.column("body spin change", motions, &RigidMotion::spin_change);
  archive.column("body momentum", motions, &RigidMotion::momentum);
  archive.column("body momentum change", motions, &RigidMotion::momentum_change);
  archive.column("body is pinned", motions, &RigidMotion::is_pinned);
  archive.column("body is flying", motions, &RigidMotion::is_flying);
  if (archive.wants("body expected change"))
    archive.column("body expected change", motions, &RigidMotion::expected_change);
  if (archive.wants("body expected spin change"))
    archive.column("body expected spin change", motions, &RigidMotion::expected_spin_change);
  // Checkpoints of release 0.1 lack the next two records. A body that does not count as flying needs no
  // inertia.
  if (archive.wants("body inertia")) {
    archive.column("body inertia", motions, &RigidMotion::inertia);
    archive.column("body is held", motions, &RigidMotion::is_held);
  } else {
    for (RigidMotion& motion : motions) motion.is_flying = false;
  }
  device_.upload(rigid_.motions, motions.data(), motions.size() * sizeof(RigidMotion));
}

void Stepper::persist(Archive& archive) {
  const int count = problem_.particles.count;
  archive.value("time", time_);
  paces_.persist(archive);
  impacts_.persist(archive);
  rest_.persist(archive);
  trapped_.persist(archive);
  reactions_.persist(archive);
  archive.field("position", state_.position, count);
  archive.field("position low", state_.position_low, count);
  archive.field("velocity", state_.velocity, count);
  archive.field("last move", state_.last_move, count);
  archive.field("last kick", state_.last_kick, count);
  archive.field("piece velocity", pieces_.motion().velocity, count);
  if (archive.wants("piece acceleration"))
    archive.field("piece acceleration", pieces_.motion().acceleration, count);
  archive.field("piece is falling", pieces_.motion().is_falling, count);

  persist_rigid_motions(archive);
  elasticity_.persist(archive);
  colliders_.persist(archive);
  pairs_.persist(archive);
  solver_->persist(archive);
}

}  // namespace sinew
