#pragma once

#include <filesystem>
#include <map>
#include <span>

#include "sinew/scene.h"
#include "surface/display.h"

namespace sinew {

/// An appearance as a run's files refer to it.
struct NamedMaterial : Appearance {
  std::string texture_path;  ///< Relative to the run's folder, or empty if there is no texture.
  bool has_vertex_colors = false;
};

/// A body or a collider as it is exported.
struct ExportedSurface {
  std::string name;  ///< Only ASCII letters, digits and underscores, and unlike any other's.
  Display display;
  std::vector<NamedMaterial> materials;  ///< For each of the display's appearances.
};

/// The surfaces and materials of a run. Whatever cannot be written throws std::runtime_error.
class MaterialLibrary {
 public:
  static constexpr const char* kMtlName = "materials.mtl";

  /// Copies the textures into the folder.
  MaterialLibrary(std::filesystem::path folder, std::span<const Body> own_bodies,
                  std::span<const ColliderDescription> own_colliders);

  void write_mtl() const;

  std::vector<ExportedSurface> bodies, colliders;

 private:
  ExportedSurface exhibit(const std::string& name, size_t number, Display display);
  std::string copy_texture(const std::shared_ptr<const Texture>& texture, const std::string& name);

  std::filesystem::path folder_;
  std::map<std::shared_ptr<const Texture>, std::string> copied_;
  std::map<std::string, int> uses_;  ///< How often each material name has been used.
};

}  // namespace sinew
