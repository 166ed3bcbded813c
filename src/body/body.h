#pragma once

#include <limits>
#include <optional>
#include <string>

#include "geometry/keyframes.h"
#include "geometry/voxelize.h"
#include "material/settings.h"

namespace sinew {

/// Holds the particles whose rest position, in world space, is in a box.
struct Pin {
  Bounds<double> box{Vec3d::all(-1e30), Vec3d::all(1e30)};
  Keyframes motion;
  double until = std::numeric_limits<double>::infinity();
  std::optional<Vec3d> pivot;  ///< The centre of its particles, unless given.
};

/// In the order in which they lie in the device's arrays. The last two are colliders, in as far as they
/// touch bodies pair by pair: all of a mesh, and only the corners and edges of a box or the centre of a
/// sphere.
enum class BodyKind { solid, cloth, mesh_collider, convex_collider };

/// What a scene says about a body, apart from its shape.
struct BodySettings {
  std::string name;
  BodyKind kind = BodyKind::solid;
  Pose pose;
  Vec3d velocity{};
  Vec3d spin{};  ///< Degrees a second, about the centre of mass.
  double friction = 0.3;
  bool self_contact = true;
  Vec3d color{};  ///< sRGB
  MaterialSettings material;
  std::vector<Pin> pins;

  bool is_solid() const { return kind == BodyKind::solid; }
  bool is_cloth() const { return kind == BodyKind::cloth; }
  bool is_collider() const { return kind >= BodyKind::mesh_collider; }
};

/// A body at rest, on the host, in its own frame.
struct Body : BodySettings {
  double spacing = 0;
  int pieces = 1;
  Mesh surface;  ///< What is drawn and exported.

  Voxels voxels;  ///< A solid's particles.

  Mesh shell;                  ///< The particles of anything else are the vertices of this.
  std::vector<double> areas;   ///< Each one's share of it.
  std::vector<int> particles;  ///< The one at each vertex of the surface, or −1.
  double sphere_radius = 0;

  int first = 0;  ///< Where its particles start in the device's arrays: always at a tile.

  int count() const { return static_cast<int>(is_solid() ? voxels.particles.size() : shell.vertices.size()); }
  int end() const { return first + round_up_to_tile(count()); }
  Vec3d rest_position(int i) const {
    return pose(is_solid() ? voxels.particles[i].position : shell.vertices[i]);
  }
  double volume(int i) const {
    return is_solid() ? voxels.particles[i].volume : is_cloth() ? areas[i] * material.thickness : 0;
  }

  /// For contact. In a solid, balls that reach just to the surface follow it far more smoothly than the
  /// cells do. Cloth needs a cushion that is not vanishingly thin beside its triangles.
  double radius(int i) const {
    if (is_solid()) return max(voxels.particles[i].depth, 0.3 * spacing);
    return is_cloth() ? max(material.thickness, 0.02 * spacing) : 0;
  }
};

}  // namespace sinew
