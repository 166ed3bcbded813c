#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// Where the ray under the pointer meets a body.
struct BodyHit {
  int body;
  int particle;  ///< The particle nearest to the hit point.
  double depth;
  Vec3d offset;  ///< From the hit point to that particle.
};

std::optional<BodyHit> pick_body(Workspace& space, ImVec2 pointer = ImGui::GetIO().MousePos);

/// The body or the collider that is under the pointer, or else the world.
Object pick_object(Workspace& space);

/// The box around an object, with all its copies. That of a plane is one point of it.
Bounds<double> bounds_of(Object object, const Scene& scene, const Snapshot& snapshot);

}  // namespace sinew
