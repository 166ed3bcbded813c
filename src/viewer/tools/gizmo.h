#pragma once

#include "viewer/tools/picking.h"

namespace sinew {

/// Handles that move, turn and scale the selected object, as it is at the start. The edit is made when the
/// handle is let go.
class Gizmo {
 public:
  /// Call in every frame, whatever the tool. Draws it, and shows the object as it is being placed. Returns
  /// whether it has taken the mouse.
  bool update(Workspace& space);

 private:
  /// Something to drag, as a line on the screen.
  struct Handle {
    enum class Kind { slide, move, stretch, scale, turn };
    Kind kind;
    int axis;
    Vec3d direction;
    std::vector<ImVec2> line;
  };

  std::vector<Handle> handles(Workspace& space, const Vec3d& centre) const;
  static void draw(const Handle& handle, bool is_lit);
  Placement dragged(const Viewport& viewport) const;

  std::optional<Handle> held_;
  ImVec2 from_;   ///< Where the drag began.
  ImVec2 along_;  ///< The held ring's tangent on the screen, where the drag began.
  Vec3d pivot_{};
  PhysicsThread::Frame preview_;
};

}  // namespace sinew
