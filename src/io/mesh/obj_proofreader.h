#pragma once

#include <string>
#include <vector>

#include "sinew/vectors.h"

namespace sinew {

struct ProofreadObj {
  std::string text;  ///< The `v`, `vt` and `f` statements, each on one line, with their numbers as the file
                     ///< spells them.
  /// An `l` statement. tinyobjloader's callbacks leave these out.
  struct Polyline {
    std::vector<int> vertices;  ///< As the file numbers them. Zero stands for a word that is no number.
    int vertices_before;
  };

  std::vector<Polyline> polylines;
  std::vector<int> vertex_lines, face_lines;  ///< The line of the file on which each `v` and each `f` ends.

  std::vector<Vec3f>
      colors;  ///< What follows each vertex's coordinates. It is empty unless all have a colour.
  std::vector<std::string> libraries, materials;  ///< What `mtllib` and `usemtl` name.
  std::vector<int> face_materials;                ///< Each face's index into `materials`, or −1.
};

/// tinyobjloader reads a misspelt number as zero, passes over a line that it does not know, and cannot
/// continue a line. So the spelling is checked first, without reading any number. Throws InputError, naming
/// `source` and the line.
ProofreadObj proofread_obj(std::string_view text, const std::string& source);

}  // namespace sinew
