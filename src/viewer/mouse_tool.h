#pragma once

#include <span>

#include "render/camera.h"
#include "viewer/physics_thread.h"

namespace sinew {

enum class Tool { grab, cut };

/// The left button works the tool. The others, and a grab that misses, move the camera.
class MouseTool {
 public:
  explicit MouseTool(std::span<const Body> bodies);

  /// Call once in each ImGui frame.
  void update(const Snapshot& snapshot, Camera& camera, PhysicsThread& physics);

  Tool tool = Tool::grab;

  bool is_pulling() const { return grip_.has_value(); }
  void forget_grip() { grip_.reset(); }

 private:
  struct Grip {
    int body;
    int particle;
    double depth;  ///< From the eye. The pointer stays at it.
    Vec3d offset;  ///< From the point under the cursor to the particle.
  };

  std::optional<Grip> pick(const Snapshot& snapshot, const Vec3d& eye, const Vec3d& ray) const;

  void follow_stroke(const Camera& camera, PhysicsThread& physics);

  std::vector<std::vector<Triangle>> triangles_;
  std::vector<Vec3d> stroke_;  ///< The knife's, as rays from the eye.
  std::optional<Grip> grip_;
  bool is_orbiting_ = false;
};

}  // namespace sinew
