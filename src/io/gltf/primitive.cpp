#include "io/gltf/primitive.h"

#include <draco/compression/decode.h>

#include "io/mesh/surface_reading.h"
#include "math/color.h"

namespace sinew {
namespace {

enum Mode { kTriangles = 4, kStrip = 5, kFan = 6 };

/// A primitive's attributes and indices, from its accessors or from what Draco has packed.
class Attributes {
 public:
  Attributes(GltfDocument& document, const JsonNode& primitive)
      : document_(document),
        primitive_(primitive),
        packed_(gltf_extension(primitive, "KHR_draco_mesh_compression")) {
    if (!packed_) return;
    const std::string_view bytes = document.view_bytes((*packed_)["bufferView"]);
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) packed_->fail("Draco cannot unpack it: " + decoded.status().error_msg_string());
    mesh_ = std::move(decoded).value();
  }

  bool has(const std::string& name) const { return primitive_["attributes"].find(name).has_value(); }

  std::vector<double> read(const std::string& name, int width) {
    const JsonNode accessor = primitive_["attributes"][name];
    const auto id = packed_ ? (*packed_)["attributes"].find(name) : std::nullopt;
    std::vector<double> numbers = id ? unpack(*id, width) : document_.numbers(accessor, width);
    if (id) GltfDocument::normalise(document_.item_of("accessors", accessor), numbers);
    if (!count_) count_ = numbers.size() / width;
    if (numbers.size() != *count_ * width)
      accessor.fail(fmt::format("it has {} elements, for {} vertices", numbers.size() / width, *count_));
    return numbers;
  }

  /// Call it once the positions have been read.
  std::vector<Triangle> triangles(int mode) {
    std::vector<double> indices;
    if (mesh_) {
      for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
        for (const draco::PointIndex& point : mesh_->face(face)) indices.push_back(point.value());
      }
      mode = kTriangles;
    } else if (const auto accessor = primitive_.find("indices")) {
      indices = document_.numbers(*accessor, 1);
    } else {
      indices.resize(*count_);
      std::iota(indices.begin(), indices.end(), 0);
    }
    const auto vertex = [&](size_t k) {
      if (!(indices[k] >= 0 && indices[k] < static_cast<double>(*count_)))
        primitive_.fail(fmt::format("it uses vertex {}, but has {}, counted from 0", indices[k], *count_));
      return static_cast<int>(indices[k]);
    };
    std::vector<Triangle> triangles;
    for (size_t k = 0; k + 2 < indices.size(); k += mode == kTriangles ? 3 : 1) {
      const size_t odd = mode == kStrip ? k % 2 : 0;
      triangles.push_back({vertex(mode == kFan ? 0 : k + odd), vertex(k + 1 - odd), vertex(k + 2)});
    }
    return triangles;
  }

 private:
  std::vector<double> unpack(const JsonNode& id, int width) const {
    const int number = mesh_->GetAttributeIdByUniqueId(id.integer({0, 1e9}));
    draco::PointAttribute* attribute = number < 0 ? nullptr : mesh_->attribute(number);
    if (!attribute || attribute->num_components() != width)
      id.fail(fmt::format("the packed mesh has no such attribute of {} numbers", width));
    std::vector<double> numbers(static_cast<size_t>(mesh_->num_points()) * width);
    // Draco would normalise some integers itself, by a flag of its own.
    attribute->set_normalized(false);
    for (draco::PointIndex point(0); point < mesh_->num_points(); ++point) {
      if (!attribute->ConvertValue(attribute->mapped_index(point), static_cast<int8_t>(width),
                                   &numbers[static_cast<size_t>(point.value()) * width]))
        id.fail("the packed attribute is damaged");
    }
    return numbers;
  }

  GltfDocument& document_;
  const JsonNode& primitive_;
  std::optional<JsonNode> packed_;
  std::unique_ptr<draco::Mesh> mesh_;
  std::optional<size_t> count_;
};

/// Reads the UVs and applies the material's KHR_texture_transform, which also dequantises them.
std::vector<Uv> read_uvs(GltfDocument& document, const JsonNode& primitive, Attributes& attributes) {
  std::optional<JsonNode> texture = primitive.find("material");
  if (texture) texture = document.item_of("materials", *texture).find("pbrMetallicRoughness");
  if (texture) texture = texture->find("baseColorTexture");
  const auto transform = texture ? gltf_extension(*texture, "KHR_texture_transform") : std::nullopt;
  const auto pair_at = [&](const char* key, double otherwise) {
    return transform && transform->find(key) ? (*transform)[key].numbers(2)
                                             : std::vector{otherwise, otherwise};
  };
  const std::vector<double> offset = pair_at("offset", 0);
  const std::vector<double> scale = pair_at("scale", 1);
  double angle = 0;
  if (transform) transform->read("rotation", angle);

  const auto set = texture ? texture->find("texCoord") : std::nullopt;
  const std::string name = fmt::format("TEXCOORD_{}", set ? set->integer() : 0);
  const std::vector<double> numbers = attributes.read(attributes.has(name) ? name : "TEXCOORD_0", 2);
  std::vector<Uv> uvs(numbers.size() / 2);
  for (size_t k = 0; k < uvs.size(); ++k) {
    const double u = scale[0] * numbers[2 * k];
    const double v = scale[1] * numbers[2 * k + 1];
    // In glTF, v runs down the picture.
    uvs[k] = {as_uv(offset[0] + std::cos(angle) * u + std::sin(angle) * v),
              as_uv(1 - (offset[1] + std::cos(angle) * v - std::sin(angle) * u))};
  }
  return uvs;
}

/// The shape does not depend on colours, so damaged ones are left out.
std::vector<Vec3f> read_colors(GltfDocument& document, const JsonNode& primitive, Attributes& attributes) {
  try {
    const JsonNode& accessor = document.item_of("accessors", primitive["attributes"]["COLOR_0"]);
    const int width = accessor["type"].text() == "VEC4" ? 4 : 3;
    const std::vector<double> numbers = attributes.read("COLOR_0", width);
    std::vector<Vec3f> colors;
    for (size_t k = 0; k < numbers.size(); k += width)
      colors.push_back(as<float>(to_srgb(Vec3d{numbers[k], numbers[k + 1], numbers[k + 2]})));
    return colors;
  } catch (const InputError&) {
    return {};
  }
}

std::vector<GltfPrimitive::Influence> read_influences(const JsonNode& primitive, Attributes& attributes,
                                                      size_t count) {
  std::vector<GltfPrimitive::Influence> influences;
  std::vector<double> totals(count);
  for (int set = 0; attributes.has(fmt::format("JOINTS_{}", set)); ++set) {
    const std::vector<double> joints = attributes.read(fmt::format("JOINTS_{}", set), 4);
    const std::vector<double> weights = attributes.read(fmt::format("WEIGHTS_{}", set), 4);
    for (size_t k = 0; k < joints.size(); ++k) {
      if (!(weights[k] > 0)) continue;
      if (!(joints[k] >= 0 && joints[k] < 1e9))
        primitive.fail(fmt::format("vertex {} has the joint {}", k / 4, joints[k]));
      influences.push_back({static_cast<int>(k / 4), static_cast<int>(joints[k]), weights[k]});
      totals[k / 4] += weights[k];
    }
  }
  for (GltfPrimitive::Influence& influence : influences) influence.weight /= totals[influence.vertex];
  return influences;
}

}  // namespace

GltfPrimitive read_primitive(GltfDocument& document, const JsonNode& primitive) {
  const int mode = primitive.find("mode") ? primitive["mode"].integer({0, kFan}) : kTriangles;
  if (mode < kTriangles || !primitive["attributes"].find("POSITION")) return {};
  Attributes attributes(document, primitive);
  GltfPrimitive part{as_vectors(attributes.read("POSITION", 3))};
  part.triangles = attributes.triangles(mode);
  if (attributes.has("TEXCOORD_0")) part.uvs = read_uvs(document, primitive, attributes);
  if (attributes.has("COLOR_0")) part.colors = read_colors(document, primitive, attributes);
  if (const auto material = primitive.find("material"); material && material->is_number())
    part.material = static_cast<int>(clamp(material->number(), -1.0, 1e9));
  part.influences = read_influences(primitive, attributes, part.positions.size());
  for (const JsonNode& target : primitive.items_of("targets")) {
    const auto moves = target.find("POSITION");
    part.targets.push_back(moves ? as_vectors(document.numbers(*moves, 3)) : std::vector<Vec3d>());
    if (moves && part.targets.back().size() != part.positions.size())
      moves->fail(fmt::format("it has {} elements, for {} vertices", part.targets.back().size(),
                              part.positions.size()));
  }
  return part;
}

}  // namespace sinew
