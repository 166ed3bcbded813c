#pragma once

#include <map>

#include "geometry/lattice.h"
#include "sinew/geometry.h"

namespace sinew {

/// The cells of a lattice that a mesh passes through.
class SurfaceCells {
 public:
  struct Cell {
    std::vector<Vec3d> samples;  ///< The middle of each triangle's part in the cell.
    std::vector<int> vertices;   ///< The vertices of those triangles, sorted.
  };

  SurfaceCells(const Mesh& mesh, const Lattice& lattice);

  const std::map<int, Cell>& cells() const { return cells_; }
  bool contains(int cell) const { return is_surface_[cell]; }

  /// Whether the surface itself leads from one cell to the other, rather than passing each separately.
  bool links(int a, int b) const;

 private:
  void slice(const std::vector<Vec3d>& polygon, int axis, Vec3i at, const Triangle& triangle);

  Lattice lattice_;
  std::map<int, Cell> cells_;
  std::vector<bool> is_surface_;
};

}  // namespace sinew
