#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "sinew/scene.h"

namespace sinew {

/// A scene as text, with the changes made to it since. Whatever can fail throws InputError.
class SceneFile {
 public:
  /// A scene, a bare mesh, or the name of a scene in the gallery. An empty path gives the built-in scene.
  static SceneFile open(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});
  static SceneFile built_in(const std::string& name, const std::vector<std::string>& overrides = {});

  /// The scene's file, which is empty for a built-in scene.
  const std::filesystem::path& path() const { return path_; }
  /// The scene's file, and the meshes that parse() has read.
  std::vector<std::filesystem::path> files() const;

  Scene parse();

  /// Changes a key, as `--set KEY=VALUE` would.
  void set(const std::string& key, const std::string& value);

  /// Paths of meshes are rewritten to suit the new place. Comments are not kept.
  void save(const std::filesystem::path& to) const;

 private:
  std::filesystem::path find_mesh(const std::string& name) const;

  std::filesystem::path path_;
  std::string source_, text_;
  std::vector<std::string> overrides_;
  std::map<std::string, std::shared_ptr<const Mesh>> meshes_;
};

/// The scenes that come with the program, by name. Empty if they are not beside it.
std::map<std::string, std::filesystem::path> gallery();

/// Text as a JSON string.
std::string json_quoted(const std::string& text);

}  // namespace sinew
