#include "io/export/vtk.h"

#include <fmt/core.h>
#include <numeric>

#include "base/bytes.h"

namespace sinew {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const size_t count = std::min<size_t>(bytes.size() - at, 3);
    unsigned group = 0;
    for (size_t k = 0; k < count; ++k)
      group |= static_cast<unsigned>(static_cast<unsigned char>(bytes[at + k])) << (16 - 8 * k);
    for (size_t k = 0; k < 4; ++k) text += k <= count ? kDigits[group >> (18 - 6 * k) & 63] : '=';
  }
  return text;
}

template <class Item>
std::string data_array(const char* name, const char* type, int components, const std::vector<Item>& items) {
  std::string bytes(bytes_of(uint64_t{bytes_in(items).size()}));
  bytes += bytes_in(items);
  return fmt::format("<DataArray Name=\"{}\" type=\"{}\"{} format=\"binary\">{}</DataArray>\n", name, type,
                     components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "",
                     base64(bytes));
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : text)
    escaped += std::string_view("<>&\"'").find(letter) == std::string_view::npos
                   ? std::string(1, letter)
                   : fmt::format("&#{};", int{letter});
  return escaped;
}

}  // namespace

std::string format_vtu(const Body& body, const BodySnapshot& now) {
  std::vector<Vec3f> displacements;
  std::vector<std::array<float, 6>> stresses;
  std::vector<float> equivalents;
  for (int i = 0; i < body.count(); ++i) {
    const auto& [diagonal, off] = now.stresses[i];
    displacements.push_back(as<float>(now.positions[i] - body.rest_position(i)));
    stresses.push_back({diagonal.x, diagonal.y, diagonal.z, off.z, off.x, off.y});  // As VTK orders them.
    equivalents.push_back(von_mises(now.stresses[i]));
  }
  std::vector<int> points(body.count()), ends(body.count());
  std::iota(points.begin(), points.end(), 0);
  std::iota(ends.begin(), ends.end(), 1);
  constexpr uint8_t kVertexCell = 1;

  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
      "header_type=\"UInt64\">\n"
      "<UnstructuredGrid><Piece NumberOfPoints=\"{0}\" NumberOfCells=\"{0}\">\n"
      "<Points>\n{1}</Points>\n<Cells>\n{2}</Cells>\n<PointData>\n{3}</PointData>\n</Piece></"
      "UnstructuredGrid></VTKFile>\n",
      body.count(), data_array("position", "Float64", 3, now.positions),
      data_array("connectivity", "Int32", 1, points) + data_array("offsets", "Int32", 1, ends) +
          data_array("types", "UInt8", 1, std::vector(points.size(), kVertexCell)),
      data_array("displacement", "Float32", 3, displacements) +
          data_array("velocity", "Float32", 3, now.velocities) +
          data_array("stress", "Float32", 6, stresses) + data_array("von_mises", "Float32", 1, equivalents) +
          data_array("dilatation", "Float32", 1, now.dilatations) +
          data_array("plastic_strain", "Float32", 1, now.plastic_strains) +
          data_array("damage", "Float32", 1, now.damages));
}

std::string format_pvd(std::span<const TimedFile> files) {
  std::string text =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"Collection\" "
      "version=\"1.0\"><Collection>\n";
  for (const auto& [time, name] : files)
    text += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, xml_escaped(name));
  return text + "</Collection></VTKFile>\n";
}

}  // namespace sinew
