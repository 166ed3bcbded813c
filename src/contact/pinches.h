#pragma once

#include <deque>

#include "contact/colliders.h"
#include "contact/posed_collider.h"

namespace sinew {

/// Finds where a mesh collider and another surface, or another part of itself, leave cloth no room in a short
/// span of time.
class Pinches {
 public:
  /// Two surfaces pinch cloth when they close to within this many thicknesses. Two layers need four.
  static constexpr double kLeastRoom = 4.5;

  Pinches(const World& world, const Colliders& convex, const DeformingColliders& deforming);

  std::deque<PosedCollider>& meshes() { return meshes_; }

  /// Whether two surfaces can ever move towards each other, of which one is a mesh.
  bool are_possible() const;

  void set_span(double begin, double end);

  /// The place on a mesh that is nearest to some cloth.
  struct Foot {
    int mesh = -1;
    int triangle = -1;
    double distance = 0;
    double side = 1;  ///< As in Trap.
    std::array<PosedCollider::Spot, 2>
        spots;  ///< At the beginning and the end. The normals point to the cloth's side.

    void take_side(double new_side);
  };

  /// Returns the foot at `nearest`, with its normals turned towards the point.
  Foot foot_on(int mesh, const TriangleTree::Nearest& nearest, const Vec3d& point) const;

  /// Returns the nearest foot on any mesh, or none if no two surfaces can come within `margin` of the point
  /// in the span. `hint` carries the result from one call to the next, which speeds up the search.
  std::optional<Foot> foot_at_risk(const Vec3d& point, double margin, Foot& hint);

  /// The distance along a foot's normal to the surface that faces it, at the beginning and at the end. It may
  /// be given as infinite if it stays above `limit`.
  std::array<double, 2> room_over(const Foot& foot, double limit);

 private:
  /// A bound on how much nearer any other surface gets to a mesh in the span.
  double closing_on(int mesh) const { return closings_[mesh]; }
  bool has_other_surface_near(int mesh, const Vec3d& point, double reach) const;

  const Colliders& convex_;
  const DeformingColliders& deforming_;
  std::deque<PosedCollider> meshes_;
  std::vector<std::array<Pose, 2>> convex_poses_;
  std::vector<double> closings_;
};

}  // namespace sinew
