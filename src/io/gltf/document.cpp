#include "io/gltf/document.h"

#include <cstring>

#include "base/base64.h"
#include "base/record_reader.h"
#include "io/files.h"

namespace sinew {
namespace {

struct ComponentType {
  int code;
  size_t size;
  double highest;  ///< The integer that stands for 1, if it is normalised.
  double (*read)(const char*);
};

template <class Number>
constexpr ComponentType component_type(int code) {
  return {code, sizeof(Number),
          std::is_integral_v<Number> ? static_cast<double>(std::numeric_limits<Number>::max()) : 1,
          [](const char* bytes) {
            Number value = 0;
            std::memcpy(&value, bytes, sizeof value);
            return static_cast<double>(value);
          }};
}

ComponentType component_type_of(const JsonNode& code) {
  for (const ComponentType& type :
       {component_type<int8_t>(5120), component_type<uint8_t>(5121), component_type<int16_t>(5122),
        component_type<uint16_t>(5123), component_type<uint32_t>(5125), component_type<float>(5126)}) {
    if (type.code == code.integer()) return type;
  }
  code.fail("this is not one of glTF's component types");
}

size_t size_at(const JsonNode& owner, const char* key) {
  const auto size = owner.find(key);
  return size ? size->integer({0, kLargestFile}) : 0;
}

std::string without_percent_escapes(std::string_view uri) {
  std::string plain;
  for (size_t k = 0; k < uri.size(); ++k) {
    unsigned char code = 0;
    const char* digits = uri.data() + k + 1;
    const bool is_escape = uri[k] == '%' && k + 2 < uri.size() &&
                           std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(code) : uri[k];
    if (is_escape) k += 2;
  }
  return plain;
}

}  // namespace

std::optional<JsonNode> gltf_extension(const JsonNode& owner, std::string_view name) {
  const auto extensions = owner.find("extensions");
  return extensions ? extensions->find(name) : std::nullopt;
}

GltfDocument::GltfDocument(std::filesystem::path path)
    : path_(std::move(path)), bytes_(read_bytes(path_)), root_(unpack()) {
  if (!root_.find("asset")) root_.fail("the key \"asset\" is missing, so this is not glTF");
}

/// A GLB file is a header, a chunk of JSON, and perhaps a chunk of bytes.
JsonNode GltfDocument::unpack() {
  if (!bytes_.starts_with("glTF")) {
    if (lower_case(path_.extension().string()) == ".glb")
      throw InputError("{}: byte 0: a GLB file starts with \"glTF\"", path_.string());
    bytes_ = read_text(path_);
    return JsonNode::parse_leniently(bytes_, path_);
  }
  RecordReader reader(bytes_, path_.string());
  reader.is_binary = true;
  reader.take_bytes(4);
  const auto version = reader.number<uint32_t>();
  if (const auto size = reader.number<uint32_t>(); size > bytes_.size())
    reader.fail(fmt::format("the header promises {} bytes, but the file has {}", size, bytes_.size()));
  const auto take_chunk = [&] {
    const size_t size = reader.number<uint32_t>();
    reader.take_bytes(4);
    return reader.take_bytes(size);
  };
  const std::string_view text = take_chunk();
  if (version > 1 && reader.bytes_left() >= 8) {
    reader.take_bytes((4 - text.size() % 4) % 4);
    binary_chunk_ = take_chunk();
  }
  return JsonNode::parse_leniently(text, path_);
}

bool GltfDocument::is_version1() const {
  const auto meshes = root_.find("meshes");
  return meshes && !meshes->is_list();
}

const std::vector<JsonNode>& GltfDocument::list(const std::string& name) {
  if (!lists_.contains(name)) lists_.emplace(name, root_.items_of(name));
  return lists_.at(name);
}

int GltfDocument::index_in(const std::string& name, const JsonNode& index) {
  const int number = index.integer();
  if (number < 0 || number >= std::ssize(list(name)))
    index.fail(
        fmt::format("it is {}, but the file has {} {}, counted from 0", number, list(name).size(), name));
  return number;
}

const std::string& GltfDocument::buffer(const JsonNode& index) {
  const int number = index_in("buffers", index);
  if (buffers_.contains(number)) return buffers_[number];
  const auto uri = list("buffers")[number].find("uri");
  if (!uri) return buffers_[number] = binary_chunk_;
  return buffers_[number] = bytes_at(*uri);
}

std::string GltfDocument::bytes_at(const JsonNode& uri) const {
  const std::string text = uri.text();
  if (text.starts_with("data:")) return decode_base64(std::string_view(text).substr(text.find(',') + 1));
  // Some exporters do not escape a per cent sign in a file name, so the literal name is tried too.
  std::error_code error;
  const std::filesystem::path decoded = path_.parent_path() / without_percent_escapes(text);
  const std::filesystem::path literal = path_.parent_path() / text;
  try {
    return read_bytes(!std::filesystem::exists(decoded, error) && std::filesystem::exists(literal, error)
                          ? literal
                          : decoded);
  } catch (const InputError& failure) {
    uri.fail(failure.what());
  }
}

std::string_view GltfDocument::view_bytes(const JsonNode& view_index) {
  const JsonNode& view = item_of("bufferViews", view_index);
  const std::string_view bytes = buffer(view["buffer"]);
  const size_t offset = size_at(view, "byteOffset");
  const size_t size = view["byteLength"].integer({0, kLargestFile});
  if (offset + size > bytes.size())
    view.fail(fmt::format("it ends at byte {}, but its buffer has {}", offset + size, bytes.size()));
  return bytes.substr(offset, size);
}

/// `owner` names a buffer view, and an offset into it.
std::vector<double> GltfDocument::read(const JsonNode& owner, const JsonNode& type, size_t count, int width) {
  const ComponentType component = component_type_of(type);
  const std::string_view bytes = view_bytes(owner["bufferView"]);
  const size_t size = component.size * width;
  const size_t stride = max(size_at(item_of("bufferViews", owner["bufferView"]), "byteStride"), size);
  const size_t offset = size_at(owner, "byteOffset");
  if (const size_t end = offset + (count - 1) * stride + size; count > 0 && end > bytes.size())
    owner.fail(fmt::format("it ends at byte {}, but its buffer view has {}", end, bytes.size()));
  std::vector<double> values(count * width);
  for (size_t k = 0; k < values.size(); ++k)
    values[k] = component.read(bytes.data() + offset + k / width * stride + k % width * component.size);
  return values;
}

std::vector<double> GltfDocument::numbers(const JsonNode& accessor_index, int width) {
  const JsonNode& accessor = item_of("accessors", accessor_index);
  const std::string type = width == 1 ? "SCALAR" : width == 16 ? "MAT4" : fmt::format("VEC{}", width);
  if (accessor["type"].text() != type) accessor["type"].fail(fmt::format("expected \"{}\"", type));
  const size_t count = accessor["count"].integer({0, kMostGltfElements / std::ceil(width / 3.0)});
  const JsonNode component = accessor["componentType"];
  std::vector<double> values = accessor.find("bufferView") ? read(accessor, component, count, width)
                                                           : std::vector<double>(count * width);
  if (const auto sparse = accessor.find("sparse")) {
    const JsonNode indices = (*sparse)["indices"];
    const std::vector<double> places =
        read(indices, indices["componentType"], (*sparse)["count"].integer({0, kMostGltfElements}), 1);
    const std::vector<double> changed = read((*sparse)["values"], component, places.size(), width);
    for (size_t k = 0; k < places.size(); ++k) {
      if (!(places[k] >= 0 && places[k] < static_cast<double>(count)))
        indices.fail(fmt::format("there is no element {}", places[k]));
      std::copy_n(&changed[k * width], width, &values[static_cast<size_t>(places[k]) * width]);
    }
  }
  normalise(accessor, values);
  return values;
}

void GltfDocument::normalise(const JsonNode& accessor, std::vector<double>& numbers) {
  const auto is_normalised = accessor.find("normalized");
  const double highest = component_type_of(accessor["componentType"]).highest;
  if (!is_normalised || !is_normalised->boolean() || highest == 1) return;
  for (double& number : numbers) number = max(number / highest, -1.0);
}

}  // namespace sinew
