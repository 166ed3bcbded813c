#pragma once

#include "render/scene_meshes.h"
#include "scene/camera.h"
#include "sinew/recording.h"

namespace sinew {

/// Pictures of one scene, from any thread. An OpenGL context belongs to one thread, so the whole process has
/// one that draws.
class Photographer {
 public:
  struct Shot {
    PictureSettings settings;
    Camera camera;
    Quality quality;
    std::pair<int, int> size;
  };

  /// The scene and the bodies must outlive it.
  Photographer(const Scene& scene, std::span<const Body> bodies) : scene_(scene), bodies_(bodies) {}
  Photographer(const Photographer&) = delete;
  ~Photographer();

  /// The snapshot must have the settings' contents(). Throws std::runtime_error if there is no OpenGL.
  Image take(const Snapshot& snapshot, const Shot& shot);

 private:
  const Scene& scene_;
  std::span<const Body> bodies_;
  std::unique_ptr<SceneMeshes> meshes_;
};

}  // namespace sinew
