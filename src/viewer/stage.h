#pragma once

#include "render/renderer.h"
#include "viewer/workspace.h"

namespace sinew {

/// Renders a session. It redraws only when something has changed, which leaves the cores to the physics when
/// OpenGL runs on the CPU.
class Stage {
 public:
  /// Call before the session is destroyed.
  void clear() { meshes_.reset(); }

  /// Draws the picture for the window. It must be called before scale().
  const Canvas& draw(Workspace& space, const std::vector<Mark>& marks, std::pair<int, int> size);

  /// Draws a frame for a screenshot or a recording, with its legend.
  Image take_picture(Workspace& space, const PhysicsThread::Frame& frame, std::pair<int, int> size);

  const ColorScale& scale() const { return meshes_->scale; }

 private:
  /// What the meshes show.
  struct Subject {
    PhysicsThread::Frame frame;
    PictureSettings settings;
    std::vector<Mark> marks;
    int pins_revision = 0;
    bool operator==(const Subject&) const = default;
  };

  void show(Workspace& space, const Subject& subject);

  Renderer renderer_;
  bool is_in_software_ = Renderer::is_in_software();
  std::optional<SceneMeshes> meshes_;
  int looks_revision_ = 0;
  Subject in_meshes_, in_window_;
  Camera camera_;
  std::pair<int, int> size_;
  Quality quality_ = Quality::low;
  Stopwatch since_change_;
  Canvas window_, file_;
};

}  // namespace sinew
