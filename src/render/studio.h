#pragma once

#include "render/legend.h"
#include "render/offscreen.h"
#include "render/renderer.h"

namespace sinew {

/// Pictures of one scene, with no window. All calls must come from the thread that made it.
class Studio {
 public:
  /// The scene and the bodies must outlive it.
  Studio(const Scene& scene, std::span<const Body> bodies) : meshes_(scene, bodies) {}

  /// The snapshot must have the settings' contents().
  Image draw(const Snapshot& snapshot, const PictureSettings& settings, const Camera& camera, Quality quality,
             std::pair<int, int> size) {
    meshes_.show(snapshot, settings);
    renderer_.draw(meshes_, camera, quality, size, canvas_);
    return with_legend(canvas_.read(), meshes_.scale);
  }

 private:
  OffscreenContext context_;
  Renderer renderer_;
  SceneMeshes meshes_;
  Canvas canvas_;
};

}  // namespace sinew
