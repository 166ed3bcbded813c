#include "io/mesh/ply.h"

#include <cstdint>
#include <map>

#include "geometry/polygon.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

using ReadNumber = double (*)(RecordReader&);

template <class Number>
double adopt_assets(RecordReader& reader) {
  if (reader.is_binary) return reader.number<Number>();
  return reader.number<double>();
}

class PlyParser {
 public:
  PlyParser(std::string_view bytes, const std::string& source) : reader_(bytes, source) {}

  Mesh parse() {
    read_header();
    for (const Element& element : elements_) {
      for (size_t row = 0; row < element.count && !element.properties.empty(); ++row) read_row(element);
    }
    if (!reader_.is_binary && reader_.try_next_line())
      reader_.fail("there are more rows than the header promises");
    for (auto& [corners, uvs] : faces_) {
      if (uvs.size() != corners.size()) uvs.clear();
      for (size_t k = uvs.size(); k < corners.size() && has_vertex_uvs_; ++k)
        uvs.push_back(vertex_uvs_[corners[k]]);
      add_polygon(mesh_, corners, uvs);
    }
    mesh_.colors = as_colors(std::move(mesh_.colors));
    return std::move(mesh_);
  }

 private:
  enum class Use { x, y, z, u, v, red, green, blue, corners, corner_uvs, none };

  struct Property {
    ReadNumber count;  ///< Null unless it is a list.
    ReadNumber value;
    Use use;
  };

  struct Element {
    std::string name;
    size_t count;
    std::vector<Property> properties;
  };

  void read_header() {
    reader_.next_record();
    if (lower_case(reader_.word()) != "ply") reader_.fail("a PLY file starts with \"ply\"");
    std::string format = "ascii";
    for (std::string keyword; keyword != "end_header";) {
      reader_.next_record();
      keyword = lower_case(reader_.word());
      if (keyword == "format") format = lower_case(reader_.word());
      if (keyword == "element") elements_.push_back({lower_case(reader_.word()), reader_.count(), {}});
      if (keyword == "property") read_property();
    }
    if (format != "ascii" && format != "binary_little_endian" && format != "binary_big_endian")
      reader_.fail(fmt::format("\"{}\" is no format of PLY", excerpt(format)));
    const auto is_vertex = [](const Element& element) { return element.name == "vertex"; };
    if (std::ranges::count_if(elements_, is_vertex) != 1 || axes_ != 7)
      reader_.fail("the header needs one \"vertex\" element, with x, y and z");
    vertex_count_ = std::ranges::find_if(elements_, is_vertex)->count;
    reader_.is_binary = format != "ascii";
    reader_.is_big_endian = format == "binary_big_endian";
  }

  ReadNumber type_named(const std::string& name) const {
    static const std::map<std::string, ReadNumber> types{
        {"char", adopt_assets<int8_t>},     {"int8", adopt_assets<int8_t>},
        {"uchar", adopt_assets<uint8_t>},   {"uint8", adopt_assets<uint8_t>},
        {"short", adopt_assets<int16_t>},   {"int16", adopt_assets<int16_t>},
        {"ushort", adopt_assets<uint16_t>}, {"uint16", adopt_assets<uint16_t>},
        {"int", adopt_assets<int32_t>},     {"int32", adopt_assets<int32_t>},
        {"uint", adopt_assets<uint32_t>},   {"uint32", adopt_assets<uint32_t>},
        {"float", adopt_assets<float>},     {"float32", adopt_assets<float>},
        {"double", adopt_assets<double>},   {"float64", adopt_assets<double>}};
    if (!types.contains(name)) reader_.fail(fmt::format("\"{}\" is no type of PLY", excerpt(name)));
    return types.at(name);
  }

  void read_property() {
    static const std::map<std::string, Use> uses{{"vertex x", Use::x},
                                                 {"vertex y", Use::y},
                                                 {"vertex z", Use::z},
                                                 {"vertex s", Use::u},
                                                 {"vertex u", Use::u},
                                                 {"vertex texture_u", Use::u},
                                                 {"vertex t", Use::v},
                                                 {"vertex v", Use::v},
                                                 {"vertex texture_v", Use::v},
                                                 {"vertex red", Use::red},
                                                 {"vertex green", Use::green},
                                                 {"vertex blue", Use::blue},
                                                 {"face list vertex_indices", Use::corners},
                                                 {"face list vertex_index", Use::corners},
                                                 {"face list texcoord", Use::corner_uvs}};
    if (elements_.empty()) reader_.fail("a property must follow its element");
    const auto word = [&] { return lower_case(reader_.word()); };
    const std::string type = word();
    Property property{type == "list" ? type_named(word()) : nullptr,
                      type_named(type == "list" ? word() : type), Use::none};
    if (const auto use = uses.find(elements_.back().name + (property.count ? " list " : " ") + word());
        use != uses.end())
      property.use = use->second;
    if (property.use <= Use::z) axes_ |= 1 << static_cast<int>(property.use);
    has_vertex_uvs_ = has_vertex_uvs_ || property.use == Use::v;
    has_colors_ = has_colors_ || property.use == Use::red;
    elements_.back().properties.push_back(property);
  }

  void read_row(const Element& element) {
    reader_.next_record();
    std::array<double, static_cast<size_t>(Use::none) + 1> values{};
    std::vector<int> corners;
    std::vector<Uv> uvs;
    for (const Property& property : element.properties) {
      const auto next = [&] { return property.value(reader_); };
      if (!property.count) {
        values[static_cast<int>(property.use)] = next();
      } else if (property.use == Use::corners) {
        corners = read_face(reader_, property.count(reader_), vertex_count_, next);
      } else {
        const double count = property.count(reader_);
        for (size_t k = 0; static_cast<double>(k) < count; ++k) {
          const float value = as_uv(next());
          if (property.use == Use::corner_uvs) (k % 2 == 0 ? uvs.emplace_back() : uvs.back())[k % 2] = value;
        }
      }
    }
    if (!reader_.is_binary && !reader_.is_line_spent())
      reader_.fail("the line has more numbers than the header promises");
    if (!corners.empty()) faces_.emplace_back(std::move(corners), std::move(uvs));
    if (element.name != "vertex") return;
    mesh_.vertices.push_back({checked_coordinate(reader_, values[0]), checked_coordinate(reader_, values[1]),
                              checked_coordinate(reader_, values[2])});
    vertex_uvs_.push_back({as_uv(values[3]), as_uv(values[4])});
    if (has_colors_) mesh_.colors.push_back({as_uv(values[5]), as_uv(values[6]), as_uv(values[7])});
  }

  RecordReader reader_;
  std::vector<Element> elements_;
  size_t vertex_count_ = 0;
  int axes_ = 0;  ///< A bit for each of x, y and z that the vertex element has.
  bool has_vertex_uvs_ = false;
  bool has_colors_ = false;
  Mesh mesh_;
  std::vector<Uv> vertex_uvs_;
  std::vector<std::pair<std::vector<int>, std::vector<Uv>>> faces_;
};

}  // namespace

bool is_binary_ply(std::string_view bytes) {
  const std::string start = lower_case(bytes.substr(0, 10'000));
  return start.find("format binary") < start.find("end_header");
}

Mesh parse_ply(std::string_view bytes, const std::string& source) {
  return with_area(PlyParser(bytes, source).parse(), source);
}

}  // namespace sinew
