#include "io/mesh/medit.h"

#include "geometry/tet_builder.h"

namespace sinew {

Mesh parse_medit(std::string_view text, const std::string& source) {
  RecordReader reader(text, source);
  TetBuilder builder;
  const auto read_count = [&] {
    if (reader.is_line_spent()) reader.next_record();
    return reader.count();
  };

  // The rows of other sections start with a number, and so match no keyword.
  for (bool has_read_table = false; reader.try_next_line();) {
    const std::string keyword = lower_case(reader.word());
    if (double number = 0; has_read_table && parse_number(keyword, number))
      reader.fail("there are more rows than the section promises");
    has_read_table = keyword == "vertices" || keyword == "tetrahedra" || keyword == "tetrahedrap2";
    if (keyword == "dimension" && read_count() != 3) reader.fail("the mesh must have three dimensions");
    if ((keyword.starts_with("hexahedra") || keyword.starts_with("prisms") ||
         keyword.starts_with("pyramids")) &&
        read_count() > 0)
      reader.fail("only tetrahedra can be read");
    for (size_t row = 1, count = has_read_table ? read_count() : 0; row <= count; ++row) {
      reader.next_record();
      keyword == "vertices" ? builder.read_node(reader, row) : builder.read_tet<size_t>(reader);
    }
  }
  return builder.finish(source);
}

}  // namespace sinew
