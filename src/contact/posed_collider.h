#pragma once

#include "geometry/triangle_tree.h"
#include "loads/deforming_colliders.h"

namespace sinew {

/// A mesh collider in the world, on the host, as it is at the two ends of a short span of time.
class PosedCollider {
 public:
  PosedCollider(const World& world, int body);
  PosedCollider(const PosedCollider&) = delete;

  /// A point of the surface at one time, with the normal of its triangle.
  struct Spot {
    Vec3d point, normal;
  };

  const RestBody& body() const { return body_; }
  bool may_move() const { return body_.animation || !pins_.front().motion.keys.empty(); }
  /// Whether it has an inside. It may have small holes.
  bool encloses() const { return encloses_; }

  void set_span(const DeformingColliders& deforming, double begin, double end);

  /// The mesh, its bounds and its tree are those at the beginning of the span.
  const Mesh& mesh() const { return mesh_; }
  const Bounds<double>& bounds() const { return bounds_; }
  const TriangleTree& tree();

  /// How far its vertices go in the span: a middling move, and a bound on how far any departs from that.
  const Vec3d& drift() const { return drift_; }
  double spread() const { return spread_; }

  /// Where a point on a triangle is at the beginning and at the end.
  std::array<Spot, 2> follow(int triangle, const Vec3d& point) const;

  /// Whether a triangle cuts through the surface at the beginning.
  bool is_crossed_by(const std::array<Vec3d, 3>& corners);

 private:
  const RestBody& body_;
  /// These are the world's own pins, because a program may change their motion.
  const std::vector<Pin>& pins_;
  int number_;
  bool encloses_;
  Mesh mesh_;
  std::vector<Vec3d> ends_;
  TriangleTree tree_;
  bool is_tree_stale_ = false;
  Bounds<double> bounds_;
  Vec3d drift_{};
  double spread_ = 0;
};

}  // namespace sinew
