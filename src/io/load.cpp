#include "sinew/load.h"

#include <algorithm>

#include "base/text.h"
#include "geometry/tetgen.h"
#include "io/files.h"
#include "io/gallery.h"
#include "io/gltf/gltf.h"
#include "io/mesh/gmsh.h"
#include "io/mesh/medit.h"
#include "io/mesh/obj.h"
#include "io/mesh/off.h"
#include "io/mesh/ply.h"
#include "io/mesh/stl.h"
#include "io/mesh/vtk_legacy.h"
#include "io/mesh/vtu.h"
#include "io/scene_file.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

std::string extension_of(const std::filesystem::path& path) { return lower_case(path.extension().string()); }

Mesh load_tetgen(const std::filesystem::path& path) {
  const std::string stem = std::filesystem::path(path).replace_extension();
  const bool is_lower = path.extension() == extension_of(path);
  const std::string nodes = read_text(stem + (is_lower ? ".node" : ".NODE"));
  return parse_tetgen(nodes, read_text(stem + (is_lower ? ".ele" : ".ELE")), stem);
}

}  // namespace

bool is_mesh_file(const std::filesystem::path& path) {
  return std::ranges::count(
             split(".obj .stl .ply .off .gltf .glb .fbx .dae .msh .mesh .node .ele .vtk .vtu", " "),
             extension_of(path)) > 0;
}

Mesh load_mesh(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  const auto text_unless = [&](auto is_binary) {
    std::string bytes = read_bytes(path);
    return is_binary(bytes) ? bytes : read_text(path);
  };
  if (extension == ".obj") return parse_obj(read_text(path), path.string());
  if (extension == ".stl") return parse_stl(text_unless(is_binary_stl), path.string());
  if (extension == ".ply") return parse_ply(text_unless(is_binary_ply), path.string());
  if (extension == ".off") return parse_off(read_text(path), path.string());
  if (extension == ".gltf" || extension == ".glb") return load_gltf(path);
  if (extension == ".mesh") return parse_medit(read_text(path), path.string());
  if (extension == ".msh") return parse_gmsh(text_unless(is_binary_gmsh), path.string());
  if (extension == ".vtk") return parse_vtk(text_unless(is_binary_vtk), path.string());
  if (extension == ".vtu") return parse_vtu(read_bytes(path), path.string());
  if (extension == ".node" || extension == ".ele") return load_tetgen(path);
  throw InputError(
      "{}: Sinew reads surfaces named *.obj, *.stl, *.ply, *.off, *.gltf or *.glb, and tetrahedra named "
      "*.node, *.ele, *.msh, *.mesh, *.vtk or *.vtu",
      path.string());
}

Scene load_scene(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  return SceneFile::open(path, overrides).parse();
}

Scene scene_from_text(const std::string& text, const std::string& source,
                      const std::vector<std::string>& overrides) {
  return SceneFile::of_text(text, source, overrides).parse();
}

std::vector<std::string> gallery_names() {
  std::vector<std::string> names;
  for (const auto& [name, path] : gallery()) names.push_back(name);
  return names;
}

Scene built_in_scene(const std::string& name, const std::vector<std::string>& overrides) {
  return SceneFile::built_in(name, overrides).parse();
}

}  // namespace sinew
