// A scene: its bodies, its colliders and its solver. docs/scenes.md explains each key.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sinew/body.h"

namespace sinew {

/// Air, which acts on cloth only.
struct Air {
  Vec3d wind{};
  double density = 1.2;
  double gusts = 0;  ///< The speed of gusts, as a fraction of the wind's.
  double gust_size = 1;
};

enum class Method { sissm, quasi_newton, xpbd, symplectic, mpm };

/// The names of the methods in a scene file.
inline constexpr std::array kMethodNames{"sissm", "quasi_newton", "xpbd", "explicit", "mpm"};

enum class Integrator { bdf2, euler, statics };

/// What is done with each Jacobi sweep.
enum class Accelerator {
  none,                 ///< The sweep's update is applied as it is, as in the papers.
  conjugate_gradients,  ///< The sweep gives the next search direction.
  two_level,            ///< The sweep and a correction from a coarse grid give the next search direction.
};

struct SolverSettings {
  Method method = Method::sissm;
  Integrator integrator = Integrator::bdf2;
  Accelerator accelerator = Accelerator::two_level;
  std::optional<int> substeps;
  std::optional<int> max_iterations;
  std::optional<double> tolerance;
  double flip = 0;    ///< For MPM: how much of FLIP is blended into APIC.
  bool sleep = true;  ///< Bodies at rest take no steps until something disturbs them.

  bool is_static() const { return integrator == Integrator::statics; }
  /// Whether the method takes steps as short as the stiffness requires, and so cannot solve statics.
  bool needs_inertia() const { return method == Method::xpbd || is_explicit(); }
  bool is_explicit() const { return method == Method::symplectic || method == Method::mpm; }

  int iteration_limit(bool has_cloth) const {
    return max_iterations.value_or(!is_static() ? (method == Method::quasi_newton ? 400 : 200)
                                   : has_cloth  ? 50'000
                                                : 2000);
  }

  /// The tolerance for the scene as a whole. Its solids by themselves are also held to
  /// wanted_residual(false).
  double wanted_residual(bool has_cloth) const {
    if (is_static()) return tolerance.value_or(1e-4);
    if (method != Method::sissm) return tolerance.value_or(method == Method::quasi_newton ? 1e-3 : 3e-3);
    return tolerance.value_or(accelerator != Accelerator::two_level ? 1e-3 : has_cloth ? 0.1 : 1e-2);
  }
};

/// The shape of a body or a collider, in its own frame and already scaled.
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
  std::string place;  ///< Its path in the scene file, such as "bodies[2]", for messages.
  int entry = 0;      ///< Its index in the file's list of bodies. Copies share one entry.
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
  std::string name;
  /// The vertices of `shape.mesh` as a function of scene time, if the collider changes shape.
  std::optional<Clip> animation;
  Finish finish;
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
  std::vector<Attachment> attachments;
};

inline constexpr int kSceneVersion = 1;
inline constexpr int kMostFrames = 100'000'000;
inline constexpr int kMostBodies = 10'000;

/// Reads the mesh at a path as a scene spells it. Throws InputError.
using MeshLoader = std::function<Mesh(const std::string& path)>;

/// Lists the files in a folder, given as a scene spells it. An empty path means the scene's own folder.
using FolderLister = std::function<std::vector<std::string>(const std::string& folder)>;

/// Reads the picture at a path as a scene spells it. Throws InputError.
using TextureLoader = std::function<std::shared_ptr<const Texture>(const std::string& path)>;

/// A region's material with some keys changed, which `changes` gives as a scene would, in JSON. It may also
/// have a cloth's "thickness". Throws InputError.
MaterialSettings changed_material(const BodySettings& body, int region, const std::string& changes,
                                  std::vector<std::string>& warnings);

/// A region's material, as JSON that a scene or changed_material() takes.
std::string material_json(const BodySettings& body, int region);

/// `source` names the text in messages, and each override is `path.to.key=VALUE`. Throws InputError.
Scene parse_scene(const std::string& text, const std::string& source, const MeshLoader& load_mesh = {},
                  const std::vector<std::string>& overrides = {}, const FolderLister& list_folder = {},
                  const TextureLoader& load_texture = {});

}  // namespace sinew
