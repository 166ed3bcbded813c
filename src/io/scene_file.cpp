#include "io/scene_file.h"

#include <utility>

#include <nlohmann/json.hpp>

#include "io/files.h"
#include "io/mesh/obj.h"
#include "places.h"
#include "scene/json_node.h"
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

/// The file's stem, in as far as it suits a body's name and a step of `--set`.
std::string name_after(const std::filesystem::path& path) {
  std::string name = path.stem().string().substr(0, 200);
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~' || letter == '"' || letter == '\\'; }, '_');
  return name;
}

std::string scene_around(const std::filesystem::path& path, bool has_resolution) {
  return fmt::format(R"({{"version": 1,
    "camera": {{"position": [0.8, 0.75, 1.5], "target": [0, 0.22, 0]}},
    "bodies": [{{"name": "{}", "shape": {{"mesh": ""}}, "fit": 0.5, "position": [0, 0.15, 0], {} "friction": 0.8,
                 "material": {{"young": 4e5, "poisson": 0.35, "damping": 1}}}}],
    "colliders": [{{"shape": {{"plane": [0, 1, 0]}}, "friction": 0.8}}]}})",
                     name_after(path), has_resolution ? "" : R"("particles": 6000,)");
}

std::filesystem::path gallery_folder() {
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  for (const char* data : kDataFolders) {
    if (std::filesystem::is_directory(program / data / "scenes", error))
      return (program / data / "scenes").lexically_normal();
  }
  return {};
}

}  // namespace

std::string json_quoted(const std::string& text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::map<std::string, std::filesystem::path> gallery() {
  std::map<std::string, std::filesystem::path> scenes;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(gallery_folder(), error)) {
    if (entry.path().extension() == ".json") scenes[entry.path().stem()] = entry.path();
  }
  return scenes;
}

SceneFile SceneFile::open(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  if (path.empty()) return built_in("gummy_bear", overrides);
  std::error_code error;
  if (!std::filesystem::exists(path, error) && gallery().contains(path))
    return open(gallery().at(path), overrides);
  SceneFile file;
  file.source_ = file.path_ = path;
  file.overrides_ = overrides;
  if (!is_mesh_file(path)) {
    constexpr uintmax_t kLargestScene = 100'000'000;
    file.text_ = read_text(path, kLargestScene);
    return file;
  }
  const auto mesh = file.meshes_[""] = std::make_shared<Mesh>(load_mesh(path));
  const auto sets_spacing = [](const std::string& change) {
    return change.find(".spacing=") != std::string::npos;
  };
  file.text_ = scene_around(path, !mesh->tets.empty() || std::ranges::any_of(overrides, sets_spacing));
  return file;
}

SceneFile SceneFile::built_in(const std::string& name, const std::vector<std::string>& overrides) {
  const char* text = built_in_file("scenes/" + name + ".json");
  if (!text) throw InputError("no scene named \"{}\" is built in", name);
  SceneFile file;
  file.source_ = "the built-in scene";
  file.text_ = text;
  file.overrides_ = overrides;
  return file;
}

std::filesystem::path SceneFile::find_mesh(const std::string& name) const {
  // A bare mesh is the one with no name. What else its scene, or a built-in one, names came from the command
  // line.
  if (is_mesh_file(path_)) return name.empty() ? path_ : std::filesystem::path(name);
  if (path_.empty())
    return name.starts_with("../assets/") ? gallery_folder() / name : std::filesystem::path(name);
  std::string slashed = name;
  std::ranges::replace(slashed, '\\', '/');
  std::error_code error;
  return path_.parent_path() / (std::filesystem::exists(path_.parent_path() / name, error) ? name : slashed);
}

std::vector<std::filesystem::path> SceneFile::files() const {
  std::vector<std::filesystem::path> files;
  if (!path_.empty()) files.push_back(path_);
  for (const auto& [name, mesh] : meshes_) files.push_back(find_mesh(name));
  return files;
}

Scene SceneFile::parse() {
  const auto load_once = [&](const std::string& name) {
    std::shared_ptr<const Mesh>& mesh = meshes_[name];
    const char* text =
        path_.empty() ? built_in_file(("scenes" / std::filesystem::path(name)).lexically_normal()) : nullptr;
    if (!mesh) mesh = std::make_shared<Mesh>(text ? parse_obj(text, name) : load_mesh(find_mesh(name)));
    return *mesh;
  };
  const auto list_folder = [&](const std::string& folder) {
    std::vector<std::string> names;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(find_mesh(folder + "."), error))
      names.push_back(entry.path().filename());
    return names;
  };
  return parse_scene(text_, source_, load_once, overrides_, list_folder);
}

void SceneFile::set(const std::string& key, const std::string& value) {
  text_ = JsonNode::parse(text_, source_, std::exchange(overrides_, {key + "=" + value})).dump();
}

void SceneFile::save(const std::filesystem::path& to) const {
  std::vector<std::string> changes = overrides_;
  const JsonNode root = JsonNode::parse(text_, source_, changes);
  for (const char* list : {"bodies", "colliders"}) {
    const std::vector<JsonNode> items = root.items_of(list);
    for (size_t k = 0; k < items.size(); ++k) {
      const char* key = items[k]["shape"].find("sequence") ? "sequence" : "mesh";
      const auto name = items[k]["shape"].find(key);
      if (!name) continue;
      const auto moved = std::filesystem::proximate(std::filesystem::absolute(find_mesh(name->text())),
                                                    std::filesystem::absolute(to).parent_path());
      changes.push_back(fmt::format("{}.{}.shape.{}={}", list, k, key, json_quoted(moved)));
    }
  }
  changes.push_back(fmt::format("version={}", kSceneVersion));
  write_file(to, JsonNode::parse(text_, source_, changes).dump());
}

}  // namespace sinew
