#include "io/gltf/materials.h"

#include "io/texture.h"
#include "math/color.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

using TexturesByImage = std::map<int, std::shared_ptr<const Texture>>;

std::shared_ptr<const Texture> read_texture(GltfDocument& document, const JsonNode& use,
                                            TexturesByImage& known) {
  const int number = document.index_in("images", document.item_of("textures", use["index"])["source"]);
  if (known.contains(number)) return known[number];
  const JsonNode& image = document.list("images")[number];
  const auto uri = image.find("uri");
  std::string bytes = uri ? document.bytes_at(*uri) : std::string(document.view_bytes(image["bufferView"]));
  return known[number] = texture_of(std::move(bytes), image.place());
}

void read_material(GltfDocument& document, const JsonNode& material, TexturesByImage& known,
                   Appearance& look) {
  if (const auto name = material.find("name")) look.name = name->text();
  const auto base = material.find("pbrMetallicRoughness");
  if (!base) return;
  if (const auto factor = base->find("baseColorFactor")) {
    const std::vector<double> light = factor->numbers(4);
    look.color = to_srgb(Vec3d{light[0], light[1], light[2]});
  }
  // With a metallic-roughness texture, which Sinew does not read, the two factors only scale that texture and
  // mean nothing alone.
  if (!base->find("metallicRoughnessTexture")) {
    look.roughness = look.metallic = 1;
    base->read("roughnessFactor", look.roughness, {0, 1});
    base->read("metallicFactor", look.metallic, {0, 1});
  }
  if (const auto use = base->find("baseColorTexture")) look.texture = read_texture(document, *use, known);
}

}  // namespace

void read_gltf_materials(GltfDocument& document, Mesh& mesh) {
  TexturesByImage known;
  std::map<int, int> numbers{{-1, -1}};
  for (int& number : mesh.triangle_appearances) {
    const auto [entry, is_new] = numbers.try_emplace(number, mesh.appearances.size());
    if (is_new) {
      Appearance& look = mesh.appearances.emplace_back();
      try {
        const std::vector<JsonNode>& materials = document.list("materials");
        if (number >= std::ssize(materials))
          document.root().fail(fmt::format("there is no material {}", number));
        read_material(document, materials[number], known, look);
      } catch (const InputError& error) {
        mesh.appearance_warnings.emplace_back(error.what());
      }
    }
    number = entry->second;
  }
}

}  // namespace sinew
