#pragma once

#include "geometry/repair.h"
#include "geometry/triangle_tree.h"
#include "surface/body_skin.h"
#include "surface/crack_cells.h"

namespace sinew {

/// A solid's mesh and particles at rest, ready to be searched.
struct SolidShape {
  explicit SolidShape(const LiveBody& body)
      : body(body), repaired(repair(body.rest.surface)), tree(repaired.mesh), finder(body) {}
  SolidShape(const SolidShape&) = delete;

  int root_beneath(const Vec3d& point, const Vec3d& normal) const {
    return finder.nearest(point - normal * (body.has_shell() ? 0 : 0.5 * body.spacing));
  }

  const LiveBody& body;
  RepairedMesh repaired;
  TriangleTree tree;
  ParticleFinder finder;
};

/// Opens a solid's mesh along its cracks. Each cell's part of the solid is closed, so gluing cells together
/// along all faces but the cracks keeps the whole closed.
///
/// A triangle is sliced once, a face is filled once, and a vertex is placed and anchored again only when a
/// crack beside it changes. What is left for each opening is to list them, in an order that does not depend
/// on when they were made.
class SolidOpener {
 public:
  /// `roots` and `slots` are for the vertices of the body's own mesh.
  SolidOpener(const SolidShape& shape, const std::vector<int>& roots, const std::vector<int>& slots,
              AnchorTable& table);

  void follow_breaks();
  AnchoredSurface open();

 private:
  /// A vertex on faces of the lattice has up to eight cells around it, the octants, numbered by which axes
  /// they are below it on. It gets one copy for each group of them that no crack parts.
  struct Vertex {
    Vec3i cell;          ///< Octant 0.
    const int* changes;  ///< See CrackCells::changes_at().
    int known_changes = 0;
    int listed_in = 0;               ///< The last opening that used it.
    int facing = -1;                 ///< The triangle whose normal it was placed with.
    int root = -1;                   ///< The particle beneath it, while no crack is near.
    std::array<uint8_t, 8> group{};  ///< Each octant's is named by its lowest.
    std::array<int, 8> copies{-1, -1, -1, -1, -1, -1, -1, -1};  ///< By group.
    Vec3d point{};
  };

  struct Copy {
    int slot;
    int listed_in = 0;
    int number = 0;  ///< In the surface of that opening.
    int root = -1,
        root_losses = 0;  ///< What its anchors were found from. The root is −1 if the vertex has moved since.
  };

  struct Source {
    int first_fragment = 0, end_fragment = 0;
    int middle = -1;  ///< The vertex of its fan, if it borders on sliced triangles.
  };

  struct Section {
    CrackCells::Face face;
    std::vector<Triangle> triangles;
  };

  void slice_through(const Vec3i& cell);
  void add_new_vertices();
  void list_unsliced(int t);
  int copy_of(int v, int facing, const Vec3i* cell = nullptr);
  void place(int v, int facing);
  void find_groups(int v);
  Vec3d warped(const Vec3d& at, const Vec3d& normal);

  const SolidShape& shape_;
  const LiveBody& body_;
  const Mesh& mesh_;
  AnchorTable& table_;
  CrackCells cells_;
  CellSlicer slicer_;

  std::vector<Source> sources_;     ///< For each triangle of the mesh.
  std::vector<char> is_on_sliced_;  ///< For each vertex of the mesh.
  std::vector<Section> sections_;   ///< In order of their faces.
  std::vector<Vertex> vertices_;    ///< For each vertex of the slicer.
  std::vector<Copy> copies_;
  int opening_ = 0;
  AnchoredSurface surface_;
};

}  // namespace sinew
