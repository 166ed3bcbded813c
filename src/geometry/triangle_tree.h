#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// A bounding volume hierarchy over a mesh's triangles. The mesh must outlive it.
class TriangleTree {
 public:
  explicit TriangleTree(const Mesh& mesh);

  /// Call when the mesh's vertices have moved.
  void refit();

  /// The generalised winding number (Jacobson et al. 2013): 1 inside, 0 outside, and smooth across
  /// holes. Far clusters count as dipoles (Barill et al. 2018), which is good to a few hundredths.
  double winding(const Vec3d& point) const;
  bool contains(const Vec3d& point) const { return winding(point) > 0.5; }

  /// Returns each triangle that a segment crosses, after the fraction of the way at which it does, in order.
  std::vector<std::pair<double, int>> crossings(const Vec3d& from, const Vec3d& to) const;

  /// The triangles that may reach into a box.
  std::vector<int> overlapping(const Bounds<double>& box) const;

  /// Whether a segment stays inside the mesh, given that both its ends are inside.
  bool stays_inside(const Vec3d& from, const Vec3d& to) const;

  struct Nearest {
    double distance;
    int triangle = -1;  ///< It stays −1 if no triangle is within the limit.
    Vec3d point{};
  };
  Nearest nearest(const Vec3d& point, double limit) const;
  /// Like nearest(), but with no limit. It is quickest if the distance is a little below `guess`, which must
  /// be positive.
  Nearest nearest_of_all(const Vec3d& point, double guess) const;

 private:
  /// Nodes are in depth-first order, so a walk needs no stack.
  struct Node {
    Bounds<double> bounds;
    Vec3d area_vector{};
    Vec3d centroid{};
    double radius = 0;
    double area = 0;
    int first = 0;  ///< A leaf's range of `order_`.
    int last = 0;
    int skip = 0;  ///< The first node that is not below this one.
  };

  void build(int first, int last, const std::vector<Vec3d>& centroids);
  template <class Enter, class Visit>
  void walk(Enter enter, Visit visit) const;

  const Mesh& mesh_;
  std::vector<int> order_;
  std::vector<Node> nodes_;
};

}  // namespace sinew
