#include "io/mesh/stl.h"

#include <cstdint>

#include "geometry/polygon.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

constexpr size_t kStlHeader = 84;
constexpr size_t kStlFacet = 50;

size_t promised_facets(std::string_view bytes) {
  uint32_t count = 0;
  std::memcpy(&count, bytes.data() + kStlHeader - sizeof count, sizeof count);
  return count;
}

Mesh parse_binary_stl(std::string_view bytes, const std::string& source) {
  RecordReader reader(bytes, source);
  reader.is_binary = true;
  reader.take_bytes(kStlHeader);
  const size_t held = (bytes.size() - kStlHeader) / kStlFacet;
  if (promised_facets(bytes) != held)
    reader.fail(
        fmt::format("the header promises {} triangles, but the file holds {}", promised_facets(bytes), held));
  Mesh mesh;
  for (int t = 0; t < static_cast<int>(held); ++t) {
    reader.take_bytes(12);  // The normal, which many exporters leave out.
    for (int k = 0; k < 3; ++k) mesh.vertices.push_back(read_point<float>(reader));
    mesh.triangles.push_back({3 * t, 3 * t + 1, 3 * t + 2});
    reader.take_bytes(2);
  }
  return mesh;
}

Mesh parse_text_stl(std::string_view text, const std::string& source) {
  RecordReader reader(text, source);
  Mesh mesh;
  std::vector<int> corners;
  std::string keyword;
  while (reader.try_next_line()) {
    keyword = lower_case(reader.word());
    if (keyword == "end") keyword += lower_case(reader.word());
    if (keyword == "vertex") {
      corners.push_back(static_cast<int>(mesh.vertices.size()));
      mesh.vertices.push_back(read_point<double>(reader));
    } else if (keyword == "endloop") {
      if (corners.size() < 3 || corners.size() > kMostCorners)
        reader.fail(fmt::format("a facet cannot have {} vertices", corners.size()));
      add_polygon(mesh, std::exchange(corners, {}));
    } else if (!corners.empty()) {
      reader.fail(fmt::format("expected \"vertex\" or \"endloop\", and found \"{}\"", excerpt(keyword)));
    } else if (std::ranges::count(split("solid facet outer endfacet endsolid color", " "), keyword) == 0) {
      reader.fail(fmt::format("\"{}\" is not an STL statement", excerpt(keyword)));
    }
  }
  if (keyword != "endsolid") reader.fail("the file ends early, with no \"endsolid\"");
  return mesh;
}

}  // namespace

/// A binary header may start with "solid" too. But text in UTF-8 has no zero bytes, and in UTF-16 no two in a
/// row.
bool is_binary_stl(std::string_view bytes) {
  if (bytes.size() < kStlHeader) return false;
  return bytes.size() == kStlHeader + kStlFacet * promised_facets(bytes) ||
         bytes.substr(0, 1000).find(std::string_view("\0\0", 2)) != std::string_view::npos;
}

Mesh parse_stl(std::string_view bytes, const std::string& source) {
  return with_area(is_binary_stl(bytes) ? parse_binary_stl(bytes, source) : parse_text_stl(bytes, source),
                   source);
}

}  // namespace sinew
