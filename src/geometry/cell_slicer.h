#pragma once

#include <functional>
#include <optional>
#include <span>

#include "geometry/sparse_lattice.h"
#include "sinew/geometry.h"

namespace sinew {

/// Cuts triangles along the planes at whole coordinates, and finds the sections that close each cell's part
/// of a solid. Neighbours share their vertices, and a vertex made on a plane lies on it exactly.
class CellSlicer {
 public:
  using Polygon = std::vector<int>;

  struct Fragment {
    Vec3i cell;
    int source;
    int first_corner, corner_count;
    /// A cell's fragments are linked in order of source, so that no section depends on the order of slicing.
    int next_in_cell;
  };

  /// Gives the surface's winding number at a point. For a closed surface the slicer seldom calls it.
  using Winding = std::function<int(const Vec3d&)>;

  CellSlicer(std::vector<Vec3d> vertices, Winding winding, bool is_closed)
      : mesh_{std::move(vertices), {}},
        winding_(std::move(winding)),
        is_closed_(is_closed),
        notes_(mesh_.vertices.size()) {}

  const std::vector<Vec3d>& vertices() const { return mesh_.vertices; }
  const std::vector<Fragment>& fragments() const { return fragments_; }

  /// A fragment's corners make a convex polygon.
  std::span<const int> corners_of(const Fragment& fragment) const {
    return std::span(fragment_corners_).subspan(fragment.first_corner, fragment.corner_count);
  }

  void slice(const Triangle& triangle, int source) { slice(triangle, 0, {}, source); }

  /// The outline of a triangle that was not sliced, with the vertices that its neighbours have put on its
  /// edges.
  Polygon outline(const Triangle& triangle) const;

  /// The part of a cell's upper face along an axis that is inside the surface, facing up that axis. All
  /// triangles through the cell must have been sliced.
  std::vector<Triangle> section(const Vec3i& cell, int axis);

  int add_vertex(const Vec3d& point);

 private:
  struct RimPoint;

  struct Cell {
    int first_fragment = -1;
    int corner = -1;  ///< The vertex at its lowest corner.
  };

  /// An edge that has been split. The higher-numbered of its vertices keeps a linked list of these.
  struct Split {
    int earlier_vertex, middle;
    int next;
  };

  struct VertexNotes {
    int first_split = -1;
    std::optional<int> winding;
  };

  static int close_chains(const std::vector<Polygon>& chains, const std::vector<RimPoint>& rim,
                          std::vector<Polygon>& loops);
  int winding_of(const std::vector<RimPoint>& rim);
  void slice(std::span<const int> polygon, int axis, Vec3i cell, int source);
  void add_fragment(std::span<const int> polygon, const Vec3i& cell, int source);
  int middle_of(int a, int b) const;
  int split(int a, int b, int axis, int level);
  void follow_edge(int a, int b, Polygon& polygon) const;
  std::vector<Polygon> chains_on(const Vec3i& cell, int axis);
  int corner_at(const Vec3i& place);

  Mesh mesh_;
  Winding winding_;
  bool is_closed_;
  std::vector<VertexNotes> notes_;
  std::vector<Split> splits_;
  std::vector<Fragment> fragments_;
  std::vector<int> fragment_corners_;
  SparseLattice<Cell> cells_;
  std::array<std::array<Polygon, 3>, 3> workspace_;  ///< For slice(), by axis.
};

inline Vec3i unit_step(int axis) { return {axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0}; }

}  // namespace sinew
