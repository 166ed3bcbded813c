#include "io/load.h"

#include <map>

#include "base/error.h"
#include "base/text.h"
#include "geometry/tetgen.h"
#include "io/files.h"
#include "io/gmsh.h"
#include "io/medit.h"
#include "io/obj.h"
#include "scene/parse_scene.h"

namespace sinew {
namespace {

const char* built_in_file(const std::string& name) {
  static const std::map<std::string, const char*> files{
#include "embedded/files.inc"
  };
  const auto found = files.find(name);
  return found == files.end() ? nullptr : found->second;
}

std::string extension_of(const std::filesystem::path& path) { return lower_case(path.extension().string()); }

/// The file's stem, in as far as it suits a body's name and a step of `--set`.
std::string name_after(const std::filesystem::path& path) {
  std::string name = path.stem().string().substr(0, 200);
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~' || letter == '"' || letter == '\\'; }, '_');
  return name;
}

Scene scene_around(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  constexpr double kSize = 0.5;
  constexpr double kDrop = 0.15;
  Mesh mesh = load_mesh(path);
  const Bounds<double> bounds = mesh.bounds();
  const double scale = kSize / largest(bounds.size());
  const Vec3d foot{bounds.centre().x, bounds.low.y, bounds.centre().z};
  for (Vec3d& vertex : mesh.vertices) vertex = (vertex - foot) * scale;
  const bool has_resolution =
      !mesh.tets.empty() || std::ranges::any_of(overrides, [](const std::string& change) {
        return change.find(".spacing=") != std::string::npos;
      });
  const std::string text =
      fmt::format(R"({{
    "camera": {{"position": [0.8, 0.75, 1.5], "target": [0, 0.22, 0]}},
    "bodies": [{{"name": "{}", "shape": {{"mesh": ""}}, "position": [0, {}, 0], {} "friction": 0.8,
                 "material": {{"young": 4e5, "poisson": 0.35, "damping": 1}}}}],
    "colliders": [{{"shape": {{"plane": [0, 1, 0]}}, "friction": 0.8}}]}})",
                  name_after(path), kDrop, has_resolution ? "" : R"("particles": 6000,)");
  return parse_scene(
      text, path.string(), [&](const std::string& other) { return other.empty() ? mesh : load_mesh(other); },
      overrides);
}

}  // namespace

bool is_mesh_file(const std::filesystem::path& path) {
  return std::ranges::count(split(".obj .stl .ply .off .gltf .glb .fbx .dae .msh .mesh .node .ele", " "),
                            extension_of(path)) > 0;
}

Mesh load_mesh(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".obj") return parse_obj(read_text(path), path.string());
  if (extension == ".mesh") return parse_medit(read_text(path), path.string());
  if (extension == ".msh") {
    const std::string bytes = read_bytes(path);
    return parse_gmsh(is_binary_gmsh(bytes) ? bytes : read_text(path), path.string());
  }
  if (extension == ".node" || extension == ".ele") {
    const std::string stem = std::filesystem::path(path).replace_extension();
    const bool is_lower = path.extension() == extension;
    const std::string nodes = read_text(stem + (is_lower ? ".node" : ".NODE"));
    return parse_tetgen(nodes, read_text(stem + (is_lower ? ".ele" : ".ELE")), stem);
  }
  throw InputError(
      "{}: Sinew reads surfaces named *.obj, and tetrahedra named *.node, *.ele, *.msh or *.mesh",
      path.string());
}

Scene load_scene(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  if (path.empty()) return built_in_scene("gummy_bear", overrides);
  if (is_mesh_file(path)) return scene_around(path, overrides);
  std::map<std::string, Mesh> meshes;
  const auto load_once = [&](const std::string& name) {
    if (!meshes.contains(name)) meshes[name] = load_mesh(path.parent_path() / name);
    return meshes[name];
  };
  return parse_scene(read_text(path), path.string(), load_once, overrides);
}

Scene built_in_scene(const std::string& name, const std::vector<std::string>& overrides) {
  const auto load = [](const std::string& path) {
    const char* text = built_in_file(("scenes" / std::filesystem::path(path)).lexically_normal());
    return text ? parse_obj(text, path) : load_mesh(path);
  };
  const char* text = built_in_file("scenes/" + name + ".json");
  if (!text) throw InputError("no scene named \"{}\" is built in", name);
  return parse_scene(text, "the built-in scene", load, overrides);
}

}  // namespace sinew
