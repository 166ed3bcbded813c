#include "io/mesh/vtu.h"

#include <zlib.h>
#include <pugixml.hpp>

#include "base/base64.h"
#include "io/mesh/vtk_grid.h"

namespace sinew {
namespace {

class VtuParser {
 public:
  VtuParser(std::string_view bytes, const std::string& source) : source_(source) {
    // Appended bytes are not XML, so the document is closed before them.
    const size_t tag = bytes.find("<AppendedData");
    const size_t mark = bytes.find('_', bytes.find('>', tag));
    std::string xml(bytes.substr(0, mark));
    if (mark != std::string_view::npos) {
      appended_ = bytes.substr(mark + 1);
      xml += "</AppendedData></VTKFile>";
    }
    if (const pugi::xml_parse_result result = document_.load_buffer(xml.data(), xml.size()); !result) {
      const std::string_view before = bytes.substr(0, result.offset);
      throw InputError("{}: line {}: this is not XML: {}", source, 1 + std::ranges::count(before, '\n'),
                       lower_case(result.description()));
    }
    file_ = document_.child("VTKFile");
  }

  VtkGrid parse() const {
    const pugi::xml_node piece = file_.child("UnstructuredGrid").child("Piece");
    if (!piece) throw InputError("{}: it has no <UnstructuredGrid> with a <Piece>", source_);
    if (piece.next_sibling("Piece"))
      throw InputError("{}: it has several pieces; ParaView's Clean to Grid filter merges them", source_);
    const auto of_cells = [&](const char* name) {
      return read_array(piece.child("Cells").find_child_by_attribute("DataArray", "Name", name), name);
    };
    VtkGrid grid{read_array(piece.child("Points").child("DataArray"), "points"), of_cells("connectivity"),
                 of_cells("offsets"), of_cells("types")};
    const auto check_count = [&](const char* attribute, size_t found, double each) {
      if (piece.attribute(attribute).as_double() * each != static_cast<double>(found))
        throw InputError("{}: {} is \"{}\", but the array has {} numbers", source_, attribute,
                         excerpt(piece.attribute(attribute).value()), found);
    };
    check_count("NumberOfPoints", grid.coordinates.size(), 3);
    check_count("NumberOfCells", grid.types.size(), 1);
    return grid;
  }

 private:
  std::vector<double> read_array(pugi::xml_node array, const char* name) const {
    const std::string place = fmt::format("{}: the array of {}", source_, name);
    if (!array) throw InputError("{} is missing", place);
    const VtkNumberReader read = vtk_number_reader(array.attribute("type").value());
    if (!read)
      throw InputError("{}: \"{}\" is not a type of number", place, excerpt(array.attribute("type").value()));
    const std::string_view format = array.attribute("format").as_string("ascii");
    std::vector<double> values;
    if (format == "ascii") {
      for (RecordReader reader(array.text().get(), place); !reader.is_line_spent() || reader.try_next_line();)
        values.push_back(read(reader));
      return values;
    }
    const std::string bytes = unpack(stored_bytes(array, format, place), place);
    for (RecordReader reader = binary_reader(bytes, place); reader.bytes_left() > 0;)
      values.push_back(read(reader));
    return values;
  }

  /// The stored bytes of an array, from the start of its header. They may go on past the array's end.
  std::string stored_bytes(pugi::xml_node array, std::string_view format, const std::string& place) const {
    if (format == "binary") return decode_base64(array.text().get());
    if (format != "appended") throw InputError("{}: there is no format \"{}\"", place, excerpt(format));
    const auto offset = array.attribute("offset").as_ullong();
    if (offset >= appended_.size()) throw InputError("{}: it starts past the end of the file", place);
    const bool is_raw = file_.child("AppendedData").attribute("encoding").value() == std::string_view("raw");
    return is_raw ? std::string(appended_.substr(offset))
                  : decode_base64(appended_.substr(offset, appended_.find('<', offset) - offset));
  }

  RecordReader binary_reader(std::string_view bytes, const std::string& place) const {
    RecordReader reader(bytes, place);
    reader.is_binary = true;
    reader.is_big_endian = file_.attribute("byte_order").value() == std::string_view("BigEndian");
    return reader;
  }

  /// Strips an array's header, and decompresses it. The header of plain data is its size. That of compressed
  /// data is the number of blocks, the size of a block, the size of the last, and each compressed size.
  std::string unpack(std::string_view stored, const std::string& place) const {
    constexpr size_t kMostBytes = size_t{1} << 30;
    RecordReader reader = binary_reader(stored, place);
    const bool is_wide = file_.attribute("header_type").value() == std::string_view("UInt64");
    const auto read_size = [&]() -> size_t {
      return is_wide ? reader.number<uint64_t>() : reader.number<uint32_t>();
    };
    const std::string_view compressor = file_.attribute("compressor").value();
    if (compressor.empty()) return std::string(reader.take_bytes(read_size()));
    if (compressor != "vtkZLibDataCompressor")
      throw InputError("{}: it is packed by {}; save it with zlib, or with no compression", source_,
                       excerpt(compressor));

    const size_t blocks = read_size();
    const size_t usual = read_size();
    const size_t last = read_size();
    std::vector<size_t> packed_sizes;
    while (packed_sizes.size() < blocks) packed_sizes.push_back(read_size());
    std::string bytes;
    for (size_t block = 0; block < blocks; ++block) {
      const std::string_view packed = reader.take_bytes(packed_sizes[block]);
      const size_t size = block + 1 == blocks && last > 0 ? last : usual;
      if (size > kMostBytes - bytes.size()) reader.fail("it unpacks to more than 1 GB");
      if (size > 1100 * packed.size()) reader.fail("a block is damaged");  // zlib never packs so tightly.
      bytes.resize(bytes.size() + size);
      uLongf unpacked = size;
      if (uncompress(reinterpret_cast<Bytef*>(bytes.data() + bytes.size() - size), &unpacked,
                     reinterpret_cast<const Bytef*>(packed.data()), packed.size()) != Z_OK ||
          unpacked != size)
        reader.fail("a block is damaged");
    }
    return bytes;
  }

  const std::string& source_;
  pugi::xml_document document_;
  pugi::xml_node file_;
  std::string_view appended_;
};

}  // namespace

Mesh parse_vtu(std::string_view bytes, const std::string& source) {
  return VtuParser(bytes, source).parse().tetrahedra(source);
}

}  // namespace sinew
