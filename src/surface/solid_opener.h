#pragma once

#include "surface/body_skin.h"
#include "surface/crack_vertices.h"

namespace sinew {

/// Opens a solid's mesh along its cracks. Each cell's part of the solid is closed, so gluing cells together
/// along all faces but the cracks keeps the whole closed.
///
/// A triangle is sliced once, and a face is filled once. What is left for each opening is to list them, in an
/// order that does not depend on when they were made.
class SolidOpener {
 public:
  /// `roots` and `slots` are for the vertices of the body's own mesh.
  SolidOpener(const SolidShape& shape, const std::vector<int>& roots, const std::vector<int>& slots,
              AnchorTable& table);

  /// The first part of open(), which later breaks never undo.
  void follow_breaks();
  AnchoredSurface open();

 private:
  /// A range of triangles in `parts_`.
  struct Range {
    int first = 0, end = 0;
  };

  struct Source {
    Range fragments;  ///< Empty until it is sliced.
    int middle = -1;  ///< The vertex of its fan, if it borders on sliced triangles.
  };

  struct Section {
    std::pair<int64_t, int> face;  ///< The key of its cell, and its axis.
    Range sides;
  };

  void slice_through(const Vec3i& cell);
  Range slice(int t);
  Range fill(const CrackCells::Face& face);
  void list_unsliced(int t, std::vector<Triangle>& triangles);
  void number_vertices(AnchoredSurface& surface) const;

  const SolidShape& shape_;
  const Mesh& mesh_;
  CrackCells cells_;
  CellSlicer slicer_;
  CrackVertices vertices_;

  std::vector<Triangle>
      parts_;  ///< The triangles of fragments and of sections. Their corners are uses of vertices.
  std::vector<Source> sources_;     ///< For each triangle of the mesh.
  std::vector<char> is_on_sliced_;  ///< For each vertex of the mesh.
  std::vector<Section> sections_;   ///< In order of their faces.
};

}  // namespace sinew
