#include "io/mesh/vtk_legacy.h"

#include "io/mesh/vtk_grid.h"

namespace sinew {
namespace {

constexpr std::string_view kVtkSignature = "# vtk DataFile Version";

/// Where the second line ends. It is a title, and may hold anything or nothing.
size_t end_of_title(std::string_view bytes) {
  return std::min(bytes.find('\n', std::min(bytes.find('\n'), bytes.size()) + 1), bytes.size());
}

class VtkParser {
 public:
  VtkParser(std::string_view bytes, const std::string& source, bool has_offsets)
      : reader_(bytes, source), has_offsets_(has_offsets) {
    reader_.is_big_endian = true;
  }

  VtkGrid parse() {
    reader_.next_record();
    const std::string encoding = lower_case(reader_.word());
    is_binary_ = encoding == "binary";
    if (!is_binary_ && encoding != "ascii") reader_.fail("expected ASCII or BINARY");
    go_to("DATASET");
    if (const std::string_view kind = reader_.word(); lower_case(kind) != "unstructured_grid")
      reader_.fail(
          fmt::format("this is {}, and tetrahedra are in an UNSTRUCTURED_GRID; save a surface as OBJ or PLY",
                      excerpt(kind)));
    go_to("POINTS");
    const size_t points = reader_.count();
    grid_.coordinates = read_list(3 * points, reader_.word());
    go_to("CELLS");
    const size_t cells = reader_.count();
    const size_t size = reader_.count();
    has_offsets_ ? read_offsets(cells, size) : read_counted_cells(cells, size);
    go_to("CELL_TYPES");
    grid_.types = read_list(reader_.count(), "int");
    return std::move(grid_);
  }

 private:
  /// Passes over any other data on the way.
  void go_to(std::string_view keyword) {
    do {
      reader_.skip_to(keyword);
      reader_.next_record();
    } while (reader_.word() != keyword);
  }

  std::vector<double> read_list(size_t count, std::string_view type) {
    const VtkNumberReader read = vtk_number_reader(type);
    if (!read) reader_.fail(fmt::format("\"{}\" is not a type of number", excerpt(type)));
    std::vector<double> values;
    reader_.is_binary = is_binary_;
    while (values.size() < count) values.push_back(read(reader_));
    reader_.is_binary = false;
    if (!reader_.is_line_spent()) reader_.fail("there are more numbers than the section promises");
    return values;
  }

  /// Version 5 has a list of where the cells start, which ends with where the last one ends.
  void read_offsets(size_t offsets, size_t size) {
    go_to("OFFSETS");
    grid_.ends = read_list(offsets, reader_.word());
    if (offsets > 0) grid_.ends.erase(grid_.ends.begin());
    go_to("CONNECTIVITY");
    grid_.corners = read_list(size, reader_.word());
  }

  /// Earlier versions put each cell's number of corners before them.
  void read_counted_cells(size_t cells, size_t size) {
    const std::vector<double> list = read_list(size, "int");
    for (auto next = list.begin(); grid_.ends.size() < cells;) {
      if (next == list.end() || !(*next >= 0 && *next < static_cast<double>(list.end() - next)))
        reader_.fail(fmt::format("cell {} does not fit in the list of cells", grid_.ends.size()));
      const auto end = next + 1 + static_cast<long>(*next);
      grid_.corners.insert(grid_.corners.end(), next + 1, end);
      grid_.ends.push_back(static_cast<double>(grid_.corners.size()));
      next = end;
    }
  }

  RecordReader reader_;
  bool has_offsets_;
  bool is_binary_ = false;
  VtkGrid grid_;
};

}  // namespace

bool is_binary_vtk(std::string_view bytes) {
  const std::vector<std::string_view> words = split(bytes.substr(end_of_title(bytes), 40), " \t\r\n");
  return !words.empty() && lower_case(words[0]) == "binary";
}

Mesh parse_vtk(std::string bytes, const std::string& source) {
  if (!bytes.starts_with(kVtkSignature))
    throw InputError("{}: line 1: a legacy VTK file starts with \"{}\"", source, kVtkSignature);
  const size_t digit = bytes.find_first_not_of(" \t", kVtkSignature.size());
  const bool has_offsets = digit != std::string::npos && bytes[digit] >= '5' && bytes[digit] <= '9';
  std::replace_if(
      bytes.begin(), bytes.begin() + static_cast<long>(end_of_title(bytes)), [](char c) { return c != '\n'; },
      ' ');
  return VtkParser(bytes, source, has_offsets).parse().tetrahedra(source);
}

}  // namespace sinew
