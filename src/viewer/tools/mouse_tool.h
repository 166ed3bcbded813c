#pragma once

#include <optional>

#include "render/camera.h"
#include "viewer/session.h"

namespace sinew {

enum class Tool { grab, pin, cut };

/// The left button works the tool. The others, and a press that misses every body, move the camera.
class MouseTool {
 public:
  /// Call once in each ImGui frame.
  void update(Session& session, const Snapshot& snapshot, Camera& camera);

  bool is_pulling() const { return grip_.has_value(); }
  void forget_grip() { grip_.reset(); }

  Tool tool = Tool::grab;

 private:
  struct Grip {
    int body;
    int particle;
    double depth;  ///< The grip's distance from the eye, which dragging keeps.
    Vec3d offset;  ///< From the point under the cursor to the particle.
  };

  static std::optional<Grip> pick(std::span<const Body> bodies, const Snapshot& snapshot, const Vec3d& eye,
                                  const Vec3d& ray);
  void press(Session& session, const Snapshot& snapshot, const Camera& camera);
  void follow_stroke(const Camera& camera, PhysicsThread& physics);

  std::optional<Grip> grip_;
  std::vector<Vec3d> stroke_;  ///< The knife's stroke, as rays from the eye.
  bool is_orbiting_ = false;
};

}  // namespace sinew
