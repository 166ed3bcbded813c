#pragma once

#include <string>

#include "geometry/repair.h"

namespace sinew {

/// Fills a closed surface with tetrahedra whose nodes are about `spacing` apart, or closer where the surface
/// is finer. TetGen runs as a child process, because it is AGPL and can crash or hang on a bad mesh. Throws
/// InputError.
Mesh run_tetgen(const RepairedMesh& shape, double spacing, double seconds);

/// Parses the contents of the files `stem`.node and `stem`.ele. Throws InputError.
Mesh parse_tetgen(std::string_view nodes, std::string_view elements, const std::string& stem);

}  // namespace sinew
