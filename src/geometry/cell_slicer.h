#pragma once

#include <functional>
#include <unordered_map>

#include "geometry/point_grid.h"
#include "sinew/geometry.h"

namespace sinew {

/// Cuts triangles along the planes at whole coordinates, and finds the sections that close each cell's part
/// of a solid. Neighbours share their vertices, and a vertex made on a plane lies on it exactly.
class CellSlicer {
 public:
  using Polygon = std::vector<int>;

  struct Fragment {
    Vec3i cell;
    Polygon corners;  ///< Convex.
    int source;
  };

  /// The surface's winding number at a point. If the surface is closed, few points are asked about.
  using Winding = std::function<int(const Vec3d&)>;

  CellSlicer(std::vector<Vec3d> vertices, Winding winding, bool is_closed)
      : mesh_{std::move(vertices), {}}, winding_(std::move(winding)), is_closed_(is_closed) {}

  const std::vector<Vec3d>& vertices() const { return mesh_.vertices; }
  const std::vector<Fragment>& fragments() const { return fragments_; }

  void slice(const Triangle& triangle, int source) {
    slice({triangle.begin(), triangle.end()}, 0, {}, source);
  }

  /// The outline of a triangle that was not sliced, with the vertices that its neighbours have put on its
  /// edges.
  Polygon outline(const Triangle& triangle) const;

  /// The part of a cell's upper face along an axis that is inside the surface, facing up that axis. All
  /// triangles through the cell must have been sliced.
  std::vector<Triangle> section(const Vec3i& cell, int axis);

  int add_vertex(const Vec3d& point);

 private:
  struct Post;

  static int close_chains(const std::vector<Polygon>& chains, const std::vector<Post>& rim,
                          std::vector<Polygon>& loops);
  int winding_of(const std::vector<Post>& rim);
  void slice(Polygon polygon, int axis, Vec3i cell, int source);
  int split(int a, int b, int axis, int level);
  void follow_edge(int a, int b, Polygon& polygon) const;
  std::vector<Polygon> chains_on(const Vec3i& cell, int axis) const;
  int corner_at(const Vec3i& place);

  Mesh mesh_;
  Winding winding_;
  bool is_closed_;
  std::unordered_map<int, int> windings_;  ///< By vertex.
  std::vector<Fragment> fragments_;
  std::unordered_map<int64_t, int> splits_, corners_;
  std::unordered_map<int64_t, std::vector<int>> fragments_in_;
};

inline Vec3i unit_step(int axis) { return {axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0}; }

}  // namespace sinew
