#include "io/export/material_library.h"

#include <fmt/core.h>

#include "io/files.h"
#include "math/color.h"

namespace sinew {
namespace {

std::string plain_letters(std::string name) {
  std::ranges::replace_if(
      name,
      [](char c) { return !((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9')); },
      '_');
  return name;
}

/// A name that USD allows. The number keeps two from coming out alike.
std::string prim_name(const std::string& name, size_t number) {
  const std::string plain = plain_letters(name);
  return plain == name && name[0] > '9' && name.find('_') == std::string::npos
             ? name
             : fmt::format("{}{}_{}", plain[0] <= '9' ? "_" : "", plain, number);
}

/// The mesh to export for a collider. A plane becomes a square of side 2, which the caller scales.
Mesh shown_mesh(const Shape& shape) {
  if (shape.kind != Shape::Kind::plane) return shape.triangles(DBL_MAX);
  const Vec3d u = perpendicular(shape.size);
  const Vec3d v = cross(shape.size, u);
  return {{u + v, v - u, -u - v, u - v}, {{0, 1, 2}, {0, 2, 3}}};
}

}  // namespace

MaterialLibrary::MaterialLibrary(std::filesystem::path folder, std::span<const Body> own_bodies,
                                 std::span<const ColliderDescription> own_colliders)
    : folder_(std::move(folder)) {
  for (const Body& body : own_bodies) bodies.push_back(exhibit(body.name, bodies.size(), Display(body)));
  for (const ColliderDescription& collider : own_colliders) {
    const size_t k = colliders.size();
    colliders.push_back(exhibit(collider.name.empty() ? fmt::format("collider{}", k) : collider.name, k,
                                Display(shown_mesh(collider.shape), collider.color, collider.finish)));
  }
}

ExportedSurface MaterialLibrary::exhibit(const std::string& name, size_t number, Display display) {
  constexpr size_t kLongestName = 40;
  ExportedSurface made{prim_name(name, number), std::move(display)};
  for (const Appearance& appearance : made.display.appearances()) {
    NamedMaterial material{appearance};
    material.name =
        fmt::format("{}{}{}", made.name.substr(0, kLongestName), appearance.name.empty() ? "" : "_",
                    plain_letters(appearance.name.substr(0, kLongestName)));
    while (const int earlier = uses_[material.name]++) material.name += fmt::format("_{}", earlier);
    if (appearance.texture) material.texture_path = copy_texture(appearance.texture, material.name);
    material.has_vertex_colors =
        !made.display.whole().colors.empty() && std::ssize(made.materials) != made.display.cut_appearance();
    made.materials.push_back(std::move(material));
  }
  return made;
}

std::string MaterialLibrary::copy_texture(const std::shared_ptr<const Texture>& texture,
                                          const std::string& name) {
  const auto [entry, is_new] =
      copied_.try_emplace(texture, fmt::format("textures/{}.{}", name, texture->extension));
  if (is_new) {
    make_folder(folder_ / "textures");
    write_file(folder_ / entry->second, texture->bytes);
  }
  return entry->second;
}

void MaterialLibrary::write_mtl() const {
  std::string text;
  for (const auto* exhibits : {&bodies, &colliders}) {
    for (const ExportedSurface& exhibit : *exhibits) {
      for (const NamedMaterial& material : exhibit.materials) {
        const Vec3d light = to_linear(material.color);
        text += fmt::format(
            "newmtl {}\nKd {:.4f} {:.4f} {:.4f}\nKs 0.5 0.5 0.5\nNs {:.1f}\nPr {:.3f}\nPm {:.3f}\nillum 2\n",
            material.name, light.x, light.y, light.z, 1000 * square(1 - material.roughness),
            material.roughness, material.metallic);
        text += material.texture ? fmt::format("map_Kd {}\n\n", material.texture_path) : "\n";
      }
    }
  }
  write_file(folder_ / kMtlName, text);
}

}  // namespace sinew
