#include "io/bare_mesh.h"

#include <fmt/core.h>

#include "geometry/openness.h"

namespace sinew {
namespace {

constexpr double kFit = 0.5;  // The longest side of a bare mesh once it is fitted, in metres.
constexpr const char* kFloor = R"({"shape": {"plane": [0, 1, 0]}, "friction": 0.8})";

bool mentions(const std::vector<std::string>& overrides, std::string_view words) {
  return std::ranges::any_of(
      overrides, [&](const std::string& change) { return change.find(words) != std::string::npos; });
}

std::string dropped_solid(const std::string& name, bool has_resolution) {
  return fmt::format(R"({{"version": 1,
    "camera": {{"position": [0.8, 0.75, 1.5], "target": [0, 0.22, 0]}},
    "bodies": [{{"name": "{}", "shape": {{"mesh": ""}}, "fit": {}, "position": [0, 0.15, 0], {} "friction": 0.8,
                 "material": {{"young": 4e5, "poisson": 0.35, "damping": 1}}}}],
    "colliders": [{}]}})",
                     name, kFit, has_resolution ? "" : R"("particles": 6000,)", kFloor);
}

/// A flat mesh falls over a ball. An upright one, such as a garment, hangs from pins at its top.
std::string hung_cloth(const std::string& name, double height, bool has_resolution) {
  const bool is_flat = height < 0.3 * kFit;
  const double foot = is_flat ? 0.25 : 0.15;
  return fmt::format(
      R"({{"version": 1, "air": {{}},
    "bodies": [{{"name": "{}", "type": "cloth", "shape": {{"mesh": ""}}, "fit": {}, "position": [0, {}, 0], {} "friction": 0.6,
                 "material": {{"s0": 1e5, "k_b": 1e-5, "damping": 2}}, "thickness": 0.0005, "pins": [{}]}}],
    "colliders": [{}{}]}})",
      name, kFit, foot, has_resolution ? "" : R"("particles": 1500,)",
      is_flat ? "" : fmt::format(R"({{"min": [-9, {:.4g}, -9]}})", foot + 0.95 * height), kFloor,
      is_flat ? R"(, {"shape": {"sphere": 0.1}, "position": [0, 0.1, 0], "friction": 0.6})" : "");
}

std::string draped_collider(const std::string& name, double height) {
  return fmt::format(R"({{"version": 1, "air": {{}},
    "bodies": [{{"name": "{}", "shape": {{"sheet": [0.8, 0.8]}}, "spacing": 0.02, "position": [0, {:.4g}, 0], "friction": 0.6,
                 "material": {{"s0": 1e5, "k_b": 1e-5, "damping": 2}}}}],
    "colliders": [{}, {{"name": "{}", "shape": {{"mesh": ""}}, "fit": {}, "friction": 0.6}}]}})",
                     name == "cloth" ? "sheet" : "cloth", height + 0.05, kFloor, name, kFit);
}

}  // namespace

std::string name_after(const std::filesystem::path& path) {
  std::string name = path.stem().string().substr(0, 200);
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~' || letter == '"' || letter == '\\'; }, '_');
  return name;
}

bool says_type(const std::vector<std::string>& overrides) {
  return mentions(overrides, ".type=") || mentions(overrides, ".sampling=");
}

MeshUse likely_use(const Mesh& mesh, const std::vector<std::string>& overrides) {
  // A scan with holes in it has an openness of about 0.02, and trousers about 0.06.
  constexpr double kMostOpenSolid = 0.04;
  // Overrides of the type or the sampling apply to the solid's scene, for compatibility with release 0.1.
  if (says_type(overrides)) return MeshUse::solid;
  return openness_of(mesh) > kMostOpenSolid ? MeshUse::cloth : MeshUse::solid;
}

std::string scene_around(const Mesh& mesh, MeshUse use, const std::filesystem::path& path,
                         const std::vector<std::string>& overrides) {
  constexpr size_t kFewestClothVertices = 1000;
  const Vec3d size = mesh.bounds().size();
  const double height = kFit * (mentions(overrides, ".up=z") ? size.z : size.y) / largest(size);
  const bool has_spacing = mentions(overrides, ".spacing=");
  switch (use) {
    case MeshUse::solid:
      return dropped_solid(name_after(path), has_spacing || !mesh.tets.empty());
    case MeshUse::cloth:
      return hung_cloth(name_after(path), height,
                        has_spacing || mesh.vertices.size() >= kFewestClothVertices);
    default:
      return draped_collider(name_after(path), height);
  }
}

}  // namespace sinew
