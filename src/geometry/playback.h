#pragma once

#include "sinew/geometry.h"

namespace sinew {

/// Makes a clip that interpolates linearly from each set of vertices to the next.
Clip clip_through(std::vector<std::vector<Vec3d>> poses, double fps);

/// The start, speed and looping with which a clip plays in a scene.
struct Playback {
  double start = 0;
  double speed = 1;
  bool loops = false;

  /// Returns the clip in the scene's time. A loop never jumps: if the last pose is the first one translated,
  /// each repeat goes on from there, and any other difference between them fades out at the start of each
  /// repeat.
  Clip of(const Clip& clip) const;
};

/// Whether two meshes have the same faces, apart from their order and how their polygons were cut into
/// triangles.
bool have_same_faces(const Mesh& a, const Mesh& b);

}  // namespace sinew
