#pragma once

#include <string>
#include <vector>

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
};

/// tinyobjloader reads a misspelt number as zero, passes over a line that it does not know, and cannot
/// continue a line. So the spelling is checked first, without reading any number. Throws InputError, naming
/// `source` and the line.
ProofreadObj proofread_obj(std::string_view text, const std::string& source);

}  // namespace sinew
