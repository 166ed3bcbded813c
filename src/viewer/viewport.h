#pragma once

#include <imgui.h>

#include "scene/camera.h"

namespace sinew {

/// The part of the window that shows the scene, and the camera that it is seen with. Points are in ImGui's
/// units.
struct Viewport {
  ImVec2 corner, size{1, 1};
  Camera camera;

  ImVec2 far_corner() const { return {corner.x + size.x, corner.y + size.y}; }
  ImVec2 middle() const { return {corner.x + size.x / 2, corner.y + size.y / 2}; }
  double half_height() const { return size.y / 2; }
  double aspect() const { return size.x / size.y; }

  /// The ray from the eye through a point of the screen, scaled to a depth of 1.
  Vec3d ray_through(ImVec2 point) const {
    return camera.ray((point.x - middle().x) / half_height(), (middle().y - point.y) / half_height());
  }

  /// How many metres one unit of the screen spans at a point.
  double metres_at(const Vec3d& point) const {
    return max(dot(camera.eye() - point, camera.axes().z), 1e-3 * camera.distance) * Camera::kSlope /
           half_height();
  }

  ImVec2 on_screen(const Vec3d& point) const {
    const Vec3f offset = as<float>(transposed(camera.axes()) * (point - camera.eye()) / metres_at(point));
    return {middle().x + offset.x, middle().y - offset.y};
  }
};

}  // namespace sinew
