#pragma once

#include "viewer/tools/brush.h"
#include "viewer/tools/gizmo.h"

namespace sinew {

/// The left button works the tool, and a click selects. The other buttons, and a drag that misses what the
/// tool acts on, move the camera.
class MouseTool {
 public:
  /// Call once in each ImGui frame. It may replace the frame that is shown.
  void update(Workspace& space);

  bool is_pulling() const { return grip_.has_value(); }
  std::vector<Mark> marks(Workspace& space) const { return brush_.marks(space); }
  void forget_grip() { grip_.reset(); }

 private:
  void press(Workspace& space);
  void release(Workspace& space);
  void pull(Workspace& space);
  void follow_stroke(Workspace& space);
  void move_camera(Viewport& viewport) const;

  Gizmo gizmo_;
  Brush brush_;
  std::optional<BodyHit> grip_;
  std::vector<Vec3d> stroke_;  ///< The knife's stroke, as rays from the eye.
  bool is_orbiting_ = false;
};

}  // namespace sinew
