#include "contact/colliders.h"

#include <algorithm>

#include "contact/collider_kernels.h"
#include "contact/lift_kernels.h"
#include "exec/archive.h"

namespace sinew {

double Collider::distance_at(const Vec3d& point, double time) const {
  const Pose then = pose_at(time);
  return shape.clearance(transposed(then.rotation) * (point - then.position)).distance;
}

Colliders::Colliders(const World& world, const State& state, std::vector<Collider> colliders)
    : device_(world.device()),
      simulated_(world.orders().simulated),
      storage_(device_),
      list_(std::move(colliders)),
      moving_(device_, list_.size()) {
  double finest = DBL_MAX;
  for (const LiveBody& body : world.bodies()) finest = min(finest, body.spacing);
  for (Collider& collider : list_) {
    if (!collider.blade.triangles.empty())
      collider.shape.faces = find_blade_faces(collider.blade, finest, storage_);
  }
  contact_.particles = world.particles();
  contact_.state = state;
  contact_.colliders = moving_.data();
  contact_.collider_count = moving_.size();
  storage_.allocate(world.particles().count, contact_.room, contact_.ignored, contact_.yielded, contact_.grip,
                    contact_.pressure, contact_.allowed, contact_.friction_limit, contact_.normal,
                    contact_.surface_move);
  const int solids = world.particles().solid_end;
  storage_.allocate(solids, contact_.bears, contact_.pressed, contact_.borne, contact_.seats);
  storage_.allocate(list_.empty() ? 0 : solids, contact_.counted);
  for (int k = 0; k < 2; ++k)
    storage_.allocate(list_.empty() ? 0 : solids, contact_.bearings[k], contact_.swings[k],
                      contact_.settled_swings[k]);
  contact_.leverage = storage_.field(std::vector<float>(world.particles().count, 1));
  storage_.allocate(world.particles().count, contact_.family_stiffness);
  contact_.pair_depths = storage_.array<int>(solids);
  storage_.allocate(world.particles().count, contact_.overlap);
  std::vector<Vec3d> positions(world.particles().count);
  for (const LiveBody& body : world.bodies())
    std::ranges::copy(body.rest.start_positions(), positions.begin() + body.first);
  allow_overlaps(world, positions, 0);
  begin_step(0, 0, {});
}

void Colliders::allow_overlaps(const World& world, std::span<const Vec3d> positions, double time) {
  std::vector<float> overlaps(world.particles().count);
  for (const LiveBody& body : world.bodies()) {
    for (int i = body.first; i < body.first + body.count(); ++i) {
      for (const Collider& collider : list_) {
        if (!collider.shape.is_blade)
          overlaps[i] =
              max(overlaps[i], body.radius(i - body.first) - collider.distance_at(positions[i], time));
      }
    }
  }
  upload(device_, contact_.overlap, overlaps);
}

void Colliders::begin_step(double begin, double end, const ContactInertia& inertia, float easing) {
  const bool is_first = end == 0;
  step_ = {begin, end};
  std::vector<MovingCollider> moving;
  for (const Collider& collider : list_) {
    const Pose from = collider.pose_at(begin);
    const Pose to = collider.pose_at(end);
    moving.push_back({collider.shape, static_cast<float>(collider.friction), as<float>(from.rotation),
                      as<float>(to.rotation), as<float>(from.position),
                      as<float>(to.position - from.position), !collider.motion.keys.empty()});
  }
  if (std::exchange(has_changed_, false) || is_first ||
      std::ranges::any_of(list_, [](const Collider& collider) { return !collider.motion.keys.empty(); }))
    moving_.upload(moving);
  contact_.inertia = inertia;
  for_each(device_, simulated_.items(), MeasureClearance{contact_, easing});
}

void Colliders::project(Records<Vec3f> moves, Field<float> is_free, Field<float> disturbed) {
  if (!list_.empty())
    for_each(device_, simulated_.items(), ProjectMoves{contact_, moves, is_free, disturbed});
}

void Colliders::end_step(Records<Vec3f> moves, Field<float> disturbed) {
  for_each(device_, list_.empty() ? contact_.particles.solid_end : simulated_.items(),
           RememberContact{contact_, moves, disturbed});
}

void Colliders::lift(Field<Vec3f> vertices, const int* roots, int count) {
  if (!list_.empty())
    for_each(device_, count,
             LiftOffColliders{moving_.data(), moving_.size(), contact_.state.position, roots, vertices});
}

void Colliders::persist(Archive& archive) {
  const int count = contact_.particles.cloth_end;
  archive.field("collider grip", contact_.grip, count);
  archive.field("collider overlap", contact_.overlap, count);
  archive.field("collider pressure", contact_.pressure, count);
  archive.field("collider friction", contact_.friction_limit, count);
  archive.field("collider normal", contact_.normal, count);
  archive.field("collider move", contact_.surface_move, count);
  archive.value("collider step", step_);
  if (archive.wants("surfel depth")) {
    archive.field("surfel depth", contact_.pressed, contact_.particles.solid_end);
    archive.field("bearing depth", contact_.borne, contact_.particles.solid_end);
  }
  if (archive.wants("bearing seat"))
    archive.field("bearing seat", contact_.seats, contact_.particles.solid_end);
  if (archive.is_restoring()) begin_step(step_[0], step_[1], {});
}

}  // namespace sinew
