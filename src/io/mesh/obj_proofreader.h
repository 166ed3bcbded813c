#pragma once

#include <string>
#include <vector>

namespace sinew {

struct ProofreadObj {
  std::string text;  ///< The `v`, `vt` and `f` statements, each on one line, with their numbers as the file
                     ///< spells them.
  std::vector<int> vertex_lines, face_lines;  ///< The line of the file on which each `v` and each `f` ends.
};

/// tinyobjloader reads a misspelt number as zero, passes over a line that it does not know, and cannot
/// continue a line. So the spelling is checked first, without reading any number. Throws InputError, naming
/// `source` and the line.
ProofreadObj proofread_obj(std::string_view text, const std::string& source);

}  // namespace sinew
