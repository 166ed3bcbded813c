#include "io/mesh/off.h"

#include "geometry/polygon.h"
#include "io/mesh/surface_reading.h"

namespace sinew {

Mesh parse_off(std::string_view text, const std::string& source) {
  RecordReader reader(text, source);
  reader.next_record();
  const std::string word = lower_case(reader.word());
  const size_t mark = word.find("off");
  if (mark == std::string::npos || word.find_first_not_of("stcn") < mark)
    reader.fail(fmt::format("expected OFF in three dimensions, and found \"{}\"", excerpt(word)));
  // Some data sets have no space between "OFF" and the vertex count.
  size_t vertices = 0;
  if (mark + 3 == word.size()) {
    if (reader.is_line_spent()) reader.next_record();
    vertices = reader.count();
  } else if (!parse_number(word.substr(mark + 3), vertices)) {
    reader.fail(fmt::format("expected OFF, and found \"{}\"", excerpt(word)));
  }
  const size_t faces = reader.count();

  Mesh mesh;
  while (mesh.vertices.size() < vertices) {
    reader.next_record();
    mesh.vertices.push_back(read_point<double>(reader));
  }
  for (size_t face = 0; face < faces; ++face) {
    reader.next_record();
    const auto next = [&] { return reader.number<double>(); };
    add_polygon(mesh, read_face(reader, next(), vertices, next));
  }
  if (reader.try_next_line()) reader.fail(fmt::format("the header promises only {} faces", faces));
  return with_area(std::move(mesh), source);
}

}  // namespace sinew
