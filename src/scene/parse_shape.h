#pragma once

#include "scene/json_node.h"
#include "sinew/scene.h"

namespace sinew {

/// Reads the shapes of bodies and colliders, with the files that they name.
class ShapeParser {
 public:
  ShapeParser(const MeshLoader& load_mesh, const FolderLister& list_folder,
              std::vector<std::string>& warnings)
      : load_mesh_(load_mesh), list_folder_(list_folder), warnings_(warnings) {}

  /// `owner` is a body or a collider. Only a collider has an `animation` to fill.
  Shape parse(const JsonNode& owner, std::optional<Clip>* animation = nullptr) const;

 private:
  Mesh load(const JsonNode& node, const std::string& path) const;
  Mesh load_sequence(const JsonNode& shape) const;
  std::vector<std::string> list_sequence(const JsonNode& pattern) const;
  std::optional<Clip> choose_clip(const JsonNode& owner, const Mesh& mesh) const;
  Shape parse_mesh(const JsonNode& owner, const Vec3d& scale, std::optional<Clip>* animation) const;

  const MeshLoader& load_mesh_;
  const FolderLister& list_folder_;
  std::vector<std::string>& warnings_;
};

/// Reads the "texture", "roughness" and "metallic" of a body or a collider.
Finish parse_finish(const JsonNode& owner, const Shape& shape, const TextureLoader& load_texture,
                    std::vector<std::string>& warnings);

}  // namespace sinew
