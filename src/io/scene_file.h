#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "io/bare_mesh.h"
#include "scene/json_node.h"
#include "sinew/scene.h"

namespace sinew {

/// A scene as text, with the changes made to it since. Whatever can fail throws InputError.
class SceneFile {
 public:
  /// A scene, a bare mesh, or the name of a scene in the gallery. An empty path gives the built-in scene.
  /// `use` is for a bare mesh, which otherwise opens as what it seems to be.
  static SceneFile open(const std::filesystem::path& path, const std::vector<std::string>& overrides = {},
                        std::optional<MeshUse> use = {});
  static SceneFile of_text(std::string text, std::string source,
                           const std::vector<std::string>& overrides = {});
  static SceneFile built_in(const std::string& name, const std::vector<std::string>& overrides = {});

  /// The scene's file, which is empty for a built-in scene.
  const std::filesystem::path& path() const { return path_; }
  /// The scene's file, and the meshes and textures that parse() has read.
  std::vector<std::filesystem::path> files() const;

  Scene parse();

  /// What a bare mesh has opened as.
  std::optional<MeshUse> use() const { return use_; }

  /// Each change is `path.to.key=VALUE`, as for `--set`. Only parse() checks what they make.
  void change(const std::vector<std::string>& changes);
  /// The text, with these changes too.
  JsonNode root(const std::vector<std::string>& changes = {}) const;

  /// Drops the cached meshes and textures, and takes those of `later` if that is the same file.
  void adopt_assets(const SceneFile& later);
  bool shares_meshes_with(const SceneFile& other) const { return meshes_ == other.meshes_; }

  /// Paths of meshes are rewritten to suit the new place. Comments are not kept.
  void save(const std::filesystem::path& to) const;

 private:
  std::filesystem::path find_file(const std::string& name) const;

  std::filesystem::path path_;
  std::string source_, text_;
  std::vector<std::string> overrides_;
  std::map<std::string, std::shared_ptr<const Mesh>> meshes_;
  std::map<std::string, std::shared_ptr<const Texture>> textures_;
  std::optional<MeshUse> use_;
  bool is_built_in_ = false;
};

/// Text as a JSON string.
std::string json_quoted(const std::string& text);

}  // namespace sinew
