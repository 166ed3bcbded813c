#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/body.h"
#include "solver/settings.h"

namespace sinew {

/// In its own frame, and already scaled.
struct Shape {
  enum class Kind { box, sphere, plane, sheet, mesh };
  Kind kind = Kind::box;
  Vec3d size{};  ///< A box's or a sheet's edges, a sphere's diameters, or a plane's unit normal.
  Mesh mesh;

  /// Primitives get triangles about `edge` long. A plane has none.
  Mesh triangles(double edge) const;

  bool is_convex() const { return kind <= Kind::plane; }
};

enum class Sampling { voxel, poisson, tetgen };

struct BodyDescription : BodySettings {
  Shape shape;
  std::string place;  ///< In the scene, for messages.
  int entry = 0;      ///< In the scene's list of bodies, where copies share one.
  std::optional<Sampling> sampling;
  double tetgen_seconds = 60;
  std::optional<double> spacing;
  std::optional<double> particles;  ///< Sets the spacing if that is not given.
};

struct ColliderDescription {
  Shape shape;
  Pose pose;
  Keyframes motion;
  double friction = 0.5;
  Vec3d color{0.62, 0.65, 0.7};
  bool cuts = false;
};

struct Viewpoint {
  Vec3d position;
  Vec3d target;
};

/// All that a scene file says, checked, with the defaults filled in and the meshes read.
struct Scene {
  std::string source;  ///< The file, for messages.
  Vec3d gravity{0, -9.81, 0};
  double fps = 60;
  int frames = 240;
  std::optional<Air> air;
  SolverSettings solver;
  std::vector<BodyDescription> bodies;
  std::vector<ColliderDescription> colliders;
  std::optional<Viewpoint> camera;
  std::vector<std::string> warnings;
};

}  // namespace sinew
