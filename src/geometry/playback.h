#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Goes in straight lines from each set of vertices to the next.
Clip clip_through(std::vector<std::vector<Vec3d>> poses, double fps);

/// How a clip is laid on a scene's clock.
struct Playback {
  double start = 0;
  double speed = 1;
  bool loops = false;

  /// A loop never jumps. A clip that ends as it began, but in another place, walks on from there. Any other
  /// difference between its ends fades at the start of each repeat.
  Clip of(const Clip& clip) const;
};

/// Whether two meshes have the same faces, apart from their order and how their polygons were cut into
/// triangles.
bool have_same_faces(const Mesh& a, const Mesh& b);

}  // namespace sinew
