#pragma once

#include <string>
#include <vector>

#include "base/record_reader.h"
#include "sinew/geometry.h"

namespace sinew {

/// An unstructured grid, as both of VTK's formats list it.
struct VtkGrid {
  std::vector<double> coordinates;
  std::vector<double> corners;  ///< The point indices of all cells, end to end.
  std::vector<double> ends;     ///< Where each cell's corners end.
  std::vector<double> types;

  /// Points, lines and faces are passed over. Other solids would leave holes, so they are refused. Throws
  /// InputError.
  Mesh tetrahedra(const std::string& source) const;
};

/// Reads a number of a type that either format names. In text it may be on a later line.
using VtkNumberReader = double (*)(RecordReader&);

/// Null if there is no such type.
VtkNumberReader vtk_number_reader(std::string_view type);

}  // namespace sinew
