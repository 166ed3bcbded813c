#pragma once

#include "io/export/material_library.h"
#include "io/export/usd_layer.h"
#include "scene/camera.h"

namespace sinew {

/// Writes an animation as one USD file that is ready to render: with normals, materials, lights and a camera.
/// Whatever cannot be written throws std::runtime_error.
class UsdWriter {
 public:
  /// The scene and the bodies must outlive it. If the file is there from an earlier part of the run, its
  /// frames before the first one added are kept.
  UsdWriter(const std::filesystem::path& path, const Scene& scene, std::span<const Body> bodies);

  /// `aspect` is the width of the camera's picture over its height.
  void add(const Snapshot& snapshot, const Camera& camera, double aspect);

  /// Writes the file, with all the frames so far.
  void save();

 private:
  void start(const Camera& camera, double aspect);
  void define_mesh(const std::string& scope, const ExportedSurface& exhibit, const std::string& name,
                   bool is_two_sided);
  void sample_faces(const std::string& path, const ExportedSurface& exhibit);
  void sample_points(const std::string& path, const Display& display, const std::vector<Vec3f>& points);
  void sample_collider(const Snapshot& snapshot, size_t k, bool is_first);

  const Scene& scene_;
  std::span<const Body> bodies_;
  MaterialLibrary library_;
  UsdLayer layer_;
  int frame_ = -1;
  double reach_ = 0;  ///< How far planes are drawn.
};

}  // namespace sinew
