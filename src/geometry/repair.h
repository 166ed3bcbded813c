#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// A mesh made fit for measuring and sampling, with a record of the repairs.
struct RepairedMesh {
  Mesh mesh;
  std::vector<int> source_vertex;    ///< For each vertex, an original vertex that was welded into it.
  std::vector<int> welded;           ///< For each original vertex, its new index; −1 if it was unused.
  std::vector<int> source_triangle;  ///< For each triangle, its index in the original.
  std::vector<int> piece;            ///< For each triangle, which connected piece it is in.
  int pieces = 0;
  int open_edges = 0;
  int merged_vertices = 0;    ///< Duplicated or unused.
  int dropped_triangles = 0;  ///< Collapsed or repeated.
  int flipped_triangles = 0;

  bool is_closed() const { return open_edges == 0; }
};

/// Welds vertices that coincide, and turns every face outwards. A closed piece that lies inside
/// another and faces the opposite way is kept as a cavity.
RepairedMesh repair(const Mesh& original);

/// Whether a repaired mesh has an inside. It may have small holes.
bool is_nearly_closed(const Mesh& mesh);

}  // namespace sinew
