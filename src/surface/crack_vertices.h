#pragma once

#include <climits>

#include "surface/anchor_table.h"
#include "surface/crack_cells.h"
#include "surface/solid_shape.h"

namespace sinew {

/// Places and anchors the vertices of a solid that is being opened, and redoes a vertex only when something
/// beside it has changed.
///
/// A vertex on faces of the lattice has up to eight cells around it, the octants, numbered by which axes they
/// are below it on. It gets one copy for each group of octants that no crack separates. A *use* is a vertex
/// as one cell has it, and is numbered 8 · vertex + octant.
class CrackVertices {
 public:
  struct Copy {
    int slot;
    /// The particle that the copy is anchored around, and how many bonds that had lost at the time. The root
    /// is −1 if the anchors are out of date.
    int root = -1, root_losses = 0;
  };

  /// `places` are in the lattice, and grow as the mesh is sliced. `roots` and `slots` are for the vertices of
  /// the body's own mesh.
  CrackVertices(const SolidShape& shape, CrackCells& cells, const std::vector<Vec3d>& places,
                const std::vector<int>& roots, const std::vector<int>& slots, AnchorTable& table);

  /// Notes that a cell has this vertex, in a part of the triangle `source` if that is given.
  int use(int v, const Vec3i& cell, int source = INT_MAX);
  const Vec3i& cell_of(int v) const { return vertices_[v].cell; }

  void update();

  // These results are valid after update().
  int copy_count() const { return static_cast<int>(copies_.size()); }
  int copy_for(int use) const { return copy_for_use_[use]; }
  int slot_of(int copy) const { return copies_[copy].slot; }
  const Vec3d& point_of(int use) const { return vertices_[use / 8].point; }

 private:
  struct Vertex {
    const int* changes;    ///< See CrackCells::changes_at().
    Vec3i cell;            ///< The cell of octant 0.
    int placed = -1;       ///< The value of `*changes` when the vertex was last placed.
    int source = INT_MAX;  ///< The first triangle that it is on.
    int root = -1;         ///< The particle beneath it, while no crack is near.
    uint8_t used = 0;      ///< A bit for each octant.
    uint8_t leaders = 0;   ///< The lowest used octant of each group.
    Vec3d point{};
  };

  void add_new_vertices();
  void place(int v);
  void share_out_copies(int v);
  void anchor(int v);
  Vec3d warped(const Vec3d& at, const Vec3d& normal, int source);
  bool lies_on_mesh(const Vec3d& point, int triangle) const;

  const SolidShape& shape_;
  const LiveBody& body_;
  CrackCells& cells_;
  const std::vector<Vec3d>& places_;
  AnchorTable& table_;
  Groups corners_of_vertex_;  ///< The mesh's corners at each vertex, as 3 · triangle + corner.
  std::vector<Vertex> vertices_;
  std::vector<int> copy_for_use_;
  std::vector<Copy> copies_;
};

}  // namespace sinew
