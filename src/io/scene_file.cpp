#include "io/scene_file.h"

#include <utility>

#include <nlohmann/json.hpp>

#include "io/files.h"
#include "io/gallery.h"
#include "io/mesh/obj.h"
#include "io/texture.h"
#include "sinew/errors.h"
#include "sinew/load.h"
#include "sinew/scene.h"

namespace sinew {
namespace {

const char* built_in_file(const std::string& name) {
  static const std::map<std::string, const char*> files{
#include "embedded/files.inc"
  };
  const auto found = files.find(name);
  return found == files.end() ? nullptr : found->second;
}

}  // namespace

std::string json_quoted(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

SceneFile SceneFile::open(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                          std::optional<MeshUse> use) {
  if (use && !is_mesh_file(path))
    throw InputError("--as {}: it goes only with a mesh; a scene gives each body its type",
                     kMeshUseNames[static_cast<int>(*use)]);
  if (path.empty()) return built_in("gummy_bear", overrides);
  std::error_code error;
  const bool is_file = std::filesystem::exists(path, error) && !std::filesystem::is_directory(path, error);
  if (!is_file && gallery().contains(path)) return open(gallery().at(path), overrides);
  SceneFile file;
  file.source_ = file.path_ = path;
  file.overrides_ = overrides;
  if (!is_mesh_file(path)) {
    constexpr uintmax_t kLargestScene = 100'000'000;
    file.text_ = read_text(path, kLargestScene);
    return file;
  }
  const auto mesh = file.meshes_[""] = std::make_shared<Mesh>(load_mesh(path));
  file.use_ = use ? *use : likely_use(*mesh, overrides);
  file.text_ = scene_around(*mesh, *file.use_, path, overrides);
  return file;
}

SceneFile SceneFile::built_in(const std::string& name, const std::vector<std::string>& overrides) {
  const char* text = built_in_file("scenes/" + name + ".json");
  if (!text) throw InputError("no scene named \"{}\" is built in", name);
  SceneFile file = of_text(text, "the built-in scene", overrides);
  file.is_built_in_ = true;
  return file;
}

SceneFile SceneFile::of_text(std::string text, std::string source,
                             const std::vector<std::string>& overrides) {
  SceneFile file;
  file.source_ = std::move(source);
  file.text_ = std::move(text);
  file.overrides_ = overrides;
  return file;
}

std::filesystem::path SceneFile::find_file(const std::string& name) const {
  // A bare mesh's scene gives it the empty path. Any other path in that scene, or outside the assets in a
  // built-in one, came from the command line, and so starts from the working folder.
  if (is_mesh_file(path_)) return name.empty() ? path_ : std::filesystem::path(name);
  if (is_built_in_)
    return name.starts_with("../assets/") ? gallery_folder() / name : std::filesystem::path(name);
  std::string slashed = name;
  std::ranges::replace(slashed, '\\', '/');
  std::error_code error;
  return path_.parent_path() / (std::filesystem::exists(path_.parent_path() / name, error) ? name : slashed);
}

std::vector<std::filesystem::path> SceneFile::files() const {
  std::vector<std::filesystem::path> files;
  if (!path_.empty()) files.push_back(path_);
  for (const auto& [name, mesh] : meshes_) files.push_back(find_file(name));
  for (const auto& [name, texture] : textures_) files.push_back(find_file(name));
  return files;
}

Scene SceneFile::parse() {
  const auto load_once = [&](const std::string& name) {
    std::shared_ptr<const Mesh>& mesh = meshes_[name];
    const char* text =
        is_built_in_ ? built_in_file(("scenes" / std::filesystem::path(name)).lexically_normal()) : nullptr;
    if (!mesh) mesh = std::make_shared<Mesh>(text ? parse_obj(text, name) : load_mesh(find_file(name)));
    return *mesh;
  };
  const auto list_folder = [&](const std::string& folder) {
    std::vector<std::string> names;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(find_file(folder + "."), error))
      names.push_back(entry.path().filename());
    return names;
  };
  const auto load_texture_once = [&](const std::string& name) {
    if (!textures_.contains(name)) textures_.emplace(name, load_texture(find_file(name)));
    return textures_[name];
  };
  return parse_scene(text_, source_, load_once, overrides_, list_folder, load_texture_once);
}

JsonNode SceneFile::root(const std::vector<std::string>& changes) const {
  std::vector<std::string> all = overrides_;
  all.insert(all.end(), changes.begin(), changes.end());
  return JsonNode::parse(text_, source_, all);
}

void SceneFile::change(const std::vector<std::string>& changes) {
  text_ = root(changes).dump();
  overrides_.clear();
}

void SceneFile::adopt_assets(const SceneFile& later) {
  meshes_.clear();
  textures_.clear();
  if (later.path_ != path_) return;
  meshes_ = later.meshes_;
  textures_ = later.textures_;
}

void SceneFile::save(const std::filesystem::path& to) const {
  std::vector<std::string> changes;
  const auto move_path = [&](const std::optional<JsonNode>& name, const std::string& key) {
    if (!name) return;
    const auto moved = std::filesystem::proximate(std::filesystem::absolute(find_file(name->text())),
                                                  std::filesystem::absolute(to).parent_path());
    changes.push_back(key + "=" + json_quoted(moved));
  };
  for (const char* list : {"bodies", "colliders"}) {
    const std::vector<JsonNode> items = root().items_of(list);
    for (size_t k = 0; k < items.size(); ++k) {
      for (const char* key : {"mesh", "sequence"})
        move_path(items[k]["shape"].find(key), fmt::format("{}.{}.shape.{}", list, k, key));
      move_path(items[k].find("texture"), fmt::format("{}.{}.texture", list, k));
    }
  }
  changes.push_back(fmt::format("version={}", kSceneVersion));
  write_file(to, root(changes).dump());
}

}  // namespace sinew
