#include "contact/pinches.h"

namespace sinew {
namespace {

Clearance<double> clearance_from(const Collider& collider, const Pose& pose, const Vec3d& point) {
  const Clearance<double> own = collider.shape.clearance(transposed(pose.rotation) * (point - pose.position));
  return {own.distance, pose.rotation * own.normal};
}

/// Surfaces that meet at a wider angle than 60° push cloth along, and do not pinch it.
constexpr double kLeastFacing = 0.5;

}  // namespace

void Pinches::Foot::take_side(double new_side) {
  for (PosedCollider::Spot& spot : spots) spot.normal = spot.normal * (side * new_side);
  side = new_side;
}

Pinches::Pinches(const World& world, const Colliders& convex, const DeformingColliders& deforming)
    : convex_(convex), deforming_(deforming) {
  if (world.particles().cloth_end == world.particles().solid_end) return;
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    if (world.bodies()[b].kind == BodyKind::mesh_collider) meshes_.emplace_back(world, b);
  }
}

bool Pinches::are_possible() const {
  const bool has_movers = std::ranges::any_of(meshes_, &PosedCollider::may_move) ||
                          std::ranges::any_of(convex_.list(), [](const Collider& own) {
                            return !own.shape.is_blade && !own.motion.keys.empty();
                          });
  return !meshes_.empty() && has_movers &&
         (meshes_.size() + convex_.list().size() > 1 || meshes_[0].body().animation);
}

void Pinches::set_span(double begin, double end) {
  for (PosedCollider& mesh : meshes_) mesh.set_span(deforming_, begin, end);
  convex_poses_.clear();
  for (const Collider& collider : convex_.list())
    convex_poses_.push_back({collider.pose_at(begin), collider.pose_at(end)});
  closings_.clear();
  for (const PosedCollider& mesh : meshes_) {
    double closing = 0;
    for (const PosedCollider& other : meshes_) {
      if (&other != &mesh || mesh.body().animation)
        closing = max(closing, length(other.drift() - mesh.drift()) + other.spread() + mesh.spread());
    }
    for (const Collider& other : convex_.list()) {
      const double radius =
          length(mesh.bounds().centre() - other.pose_at(begin).position) + length(mesh.bounds().size());
      closing = max(closing, other.motion.travel(begin, end, radius) + length(mesh.drift()) + mesh.spread());
    }
    closings_.push_back(closing);
  }
}

Pinches::Foot Pinches::foot_on(int mesh, const TriangleTree::Nearest& nearest, const Vec3d& point) const {
  Foot foot{mesh, nearest.triangle, nearest.distance, 1,
            meshes_[mesh].follow(nearest.triangle, nearest.point)};
  foot.take_side(dot(point - nearest.point, foot.spots[0].normal) < 0 ? -1 : 1);
  return foot;
}

bool Pinches::has_other_surface_near(int mesh, const Vec3d& point, double reach) const {
  for (const PosedCollider& other : meshes_) {
    if ((&other != &meshes_[mesh] || other.body().animation) && other.bounds().distance(point) < reach)
      return true;
  }
  for (size_t k = 0; k < convex_poses_.size(); ++k) {
    if (!convex_.list()[k].shape.is_blade &&
        clearance_from(convex_.list()[k], convex_poses_[k][0], point).distance < reach)
      return true;
  }
  return false;
}

std::optional<Pinches::Foot> Pinches::foot_at_risk(const Vec3d& point, double margin, Foot& hint) {
  std::optional<Foot> best;
  for (int m = 0; m < std::ssize(meshes_); ++m) {
    PosedCollider& mesh = meshes_[m];
    double reach = margin + closing_on(m);
    if (closing_on(m) == 0 || mesh.bounds().distance(point) > reach ||
        !has_other_surface_near(m, point, reach))
      continue;
    if (best) reach = min(reach, best->distance);
    if (hint.mesh == m)
      reach = min(reach, 1.001 * length(mesh.follow(hint.triangle, point)[0].point - point) + 1e-12);
    if (const TriangleTree::Nearest nearest = mesh.tree().nearest(point, reach); nearest.triangle >= 0)
      best = foot_on(m, nearest, point);
  }
  hint = best.value_or(Foot{});
  return best;
}

std::array<double, 2> Pinches::room_over(const Foot& foot, double limit) {
  const auto& [before, after] = foot.spots;
  const double reach = limit + closing_on(foot.mesh);
  std::array<double, 2> least{DBL_MAX, DBL_MAX};
  const auto consider = [&](double first, double last) {
    if (last < least[1]) least = {first, last};
  };
  for (PosedCollider& other : meshes_) {
    const bool is_own = &other == &meshes_[foot.mesh];
    if ((is_own && !other.body().animation) || other.bounds().distance(before.point) > reach) continue;
    const Vec3d from = before.point + before.normal * (is_own ? 1e-3 * limit : 0);
    const auto hits = other.tree().crossings(from, from + before.normal * reach);
    if (hits.empty()) continue;
    const std::array facing = other.follow(hits[0].second, from + before.normal * (reach * hits[0].first));
    const double slant = dot(facing[1].normal, after.normal);
    if (abs(slant) > kLeastFacing)
      consider(dot(facing[0].point - before.point, before.normal),
               dot(facing[1].point - after.point, facing[1].normal) / slant);
  }
  for (size_t k = 0; k < convex_poses_.size(); ++k) {
    const Collider& other = convex_.list()[k];
    const Clearance<double> first = clearance_from(other, convex_poses_[k][0], before.point);
    if (!other.shape.is_blade && dot(first.normal, before.normal) < -kLeastFacing)
      consider(first.distance, clearance_from(other, convex_poses_[k][1], after.point).distance);
  }
  return least;
}

}  // namespace sinew
