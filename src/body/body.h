#pragma once

#include <limits>
#include <string>

#include "geometry/keyframes.h"
#include "geometry/voxelize.h"
#include "material/settings.h"

namespace sinew {

/// Holds the particles whose rest position, in world space, is in a box. Keys turn them about their centre.
struct Pin {
  Bounds<double> box;
  Keyframes motion;
  double until = std::numeric_limits<double>::infinity();
};

/// What a scene says about a body, apart from its shape.
struct BodySettings {
  std::string name;
  Pose pose;
  Vec3d velocity{};
  Vec3d spin{};  ///< Degrees a second, about the centre of mass.
  double friction = 0.3;
  Vec3d color{};  ///< sRGB
  MaterialSettings material;
  std::vector<Pin> pins;
};

/// A body at rest, on the host. Its particles and surface are in its own frame.
struct Body : BodySettings {
  Voxels voxels;
  Mesh surface;
  int first = 0;  ///< Where its particles start in the device's arrays: always at a tile.

  int count() const { return static_cast<int>(voxels.particles.size()); }
  int end() const { return first + round_up_to_tile(count()); }
  double spacing() const { return voxels.spacing; }
  Vec3d rest_position(int particle) const { return pose(voxels.particles[particle].position); }
  double volume(int particle) const { return voxels.particles[particle].volume; }

  /// For contact. Balls that reach just to the surface follow it far more smoothly than the cells do.
  double radius(int particle) const { return max(voxels.particles[particle].depth, 0.3 * spacing()); }
};

}  // namespace sinew
