#include "io/mesh/vtk_grid.h"

#include <cstdint>

namespace sinew {
namespace {

/// The cell types of linear, quadratic, Lagrange and Bézier tetrahedra. Each lists its four corners first.
constexpr std::array kTetrahedra{10, 24, 71, 78};
constexpr std::array kLesserCells{0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  21, 22,
                                  23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77};

bool is_count_up_to(double value, size_t most) {
  return value >= 0 && value <= static_cast<double>(most) && value == std::floor(value);
}

template <class Number>
double read_number(RecordReader& reader) {
  if (reader.is_binary) return static_cast<double>(reader.number<Number>());
  if (reader.is_line_spent()) reader.next_record();
  return reader.number<double>();
}

}  // namespace

Mesh VtkGrid::tetrahedra(const std::string& source) const {
  if (ends.size() != types.size())
    throw InputError("{}: there are {} cells, but {} types of cell", source, ends.size(), types.size());
  std::vector<Vec3d> points(coordinates.size() / 3);
  for (size_t k = 0; k < 3 * points.size(); ++k) {
    if (!(abs(coordinates[k]) < 1e15))
      throw InputError("{}: point {}: a coordinate must be finite, and below 1e15 in size", source, k / 3);
    points[k / 3][static_cast<int>(k % 3)] = coordinates[k];
  }
  std::vector<Tet> tets;
  for (size_t cell = 0; cell < ends.size(); ++cell) {
    const double begin = cell == 0 ? 0 : ends[cell - 1];
    if (!is_count_up_to(ends[cell], corners.size()) || ends[cell] < begin)
      throw InputError("{}: cell {}: its corners cannot end at {}, in a list of {}", source, cell, ends[cell],
                       corners.size());
    // A file that is cut short inside its last cell type would have 1 in place of a tetrahedron's 10.
    if (types[cell] == 1 && ends[cell] != begin + 1)
      throw InputError("{}: cell {}: a cell of type 1 has one point", source, cell);
    if (std::ranges::count(kLesserCells, types[cell]) > 0) continue;
    if (std::ranges::count(kTetrahedra, types[cell]) == 0)
      throw InputError(
          "{}: cell {}: cells of type {} are not tetrahedra; ParaView's Tetrahedralize filter splits them",
          source, cell, types[cell]);
    if (ends[cell] < begin + 4)
      throw InputError("{}: cell {}: a tetrahedron needs four corners", source, cell);
    for (auto next = static_cast<size_t>(begin); int& corner : tets.emplace_back()) {
      const double point = corners[next++];
      if (!is_count_up_to(point + 1, points.size()) || point < 0)
        throw InputError("{}: cell {}: there is no point {}", source, cell, point);
      corner = static_cast<int>(point);
    }
  }
  if (tets.empty()) throw InputError("{}: the file has no tetrahedra", source);
  Mesh mesh = Mesh::of_tets(points, std::move(tets));
  if (!(mesh.volume() > 0)) throw InputError("{}: the tetrahedra have no volume", source);
  return mesh;
}

VtkNumberReader vtk_number_reader(std::string_view type) {
  static constexpr std::pair<const char*, VtkNumberReader> kReaders[] = {
      {"float32 float", read_number<float>},
      {"float64 double", read_number<double>},
      {"int8 char", read_number<int8_t>},
      {"uint8 unsigned_char", read_number<uint8_t>},
      {"int16 short", read_number<int16_t>},
      {"uint16 unsigned_short", read_number<uint16_t>},
      {"int32 int vtktypeint32 vtkidtype", read_number<int32_t>},
      {"uint32 unsigned_int vtktypeuint32", read_number<uint32_t>},
      {"int64 long vtktypeint64", read_number<int64_t>},
      {"uint64 unsigned_long vtktypeuint64", read_number<uint64_t>}};
  for (const auto& [names, reader] : kReaders) {
    if (std::ranges::count(split(names, " "), lower_case(type)) > 0) return reader;
  }
  return nullptr;
}

}  // namespace sinew
