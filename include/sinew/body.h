// A body: what a scene says about it, and the particles and bonds that it is sampled into.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "sinew/geometry.h"
#include "sinew/material.h"

namespace sinew {

struct Material;

/// How much a bond counts, by its length. Every paper's gradient is a least-squares fit with one of these.
enum class WeightFunction {
  inverse_square,
  constant,
  /// With r the length over the horizon, `falling` is 1 / (1 + r) and `rising` is r (Xu et al., fig. 9).
  falling,
  rising,
  sph,     ///< The gradient of the poly6 kernel, which K⁻¹ corrects (Cao et al., eq. 8).
  cosine,  ///< Khadke's kernel (eq. 3).
};

/// One touch of a brush: a ball of rest positions.
struct Dab {
  Vec3d centre;
  double radius;
  bool erases = false;
};

/// Refines the box of a pin, a region, a force or an attachment, with a pose and with brush dabs.
struct Stencil {
  Pose frame;              ///< The coordinate frame of the box and the paint.
  std::vector<Dab> paint;  ///< Each dab adds to the box, or erases. The last one to cover a point wins.

  /// Whether a point in world space is chosen. `slack` widens the box.
  bool holds(const Bounds<double>& box, const Vec3d& point, double slack = 0) const;
};

/// Holds the particles whose rest position, in world space, is in a box.
struct Pin {
  Bounds<double> box{Vec3d::all(-1e30), Vec3d::all(1e30)};
  Keyframes motion;
  double until = std::numeric_limits<double>::infinity();
  /// The centre of rotation. By default it is the centre of the pinned particles.
  std::optional<Vec3d> pivot;
  /// The index of a collider whose motion the pin takes in place of its own.
  std::optional<int> follow;
  Stencil stencil;
};

/// A force that the particles in a box share by mass, or that acts on the one particle nearest to a point.
struct Force {
  Bounds<double> box = Pin().box;
  std::optional<Vec3d> point;
  Vec3d initial{};   ///< In newtons.
  Keyframes change;  ///< The force's offset from `initial` over time, stored as the keys' translations.
  double until = std::numeric_limits<double>::infinity();
  Stencil stencil;
};

/// How the lines of a cloth's mesh are drawn shut, as seams.
struct Sewing {
  double seconds = 1;
  /// The cloth has no weight until `seconds` have passed. Panels would otherwise fall off their figure.
  bool is_weightless = true;
};

/// The gas pressure in a closed cloth, in Pa above the outside. It is linear between keys, and held after the
/// last.
struct Pressure {
  struct Key {
    double time, pascals;
  };
  std::vector<Key> keys;  ///< In order of time. The pressure is zero at time 0, unless a key says otherwise.

  double at(double time) const;
};

/// Ties the particles of one body that are in a box to another body, where they start.
struct Attachment {
  int first, second;  ///< Indices into the scene's bodies.
  Bounds<double> box = Pin().box;
  Stencil stencil;
};

/// A part of a body with a material of its own.
struct Region {
  Bounds<double> box = Pin().box;
  MaterialSettings material;
  Stencil stencil;
};

/// How a body starts out of its rest shape, about its centre and in its own frame.
struct Deformation {
  Vec3d scale{1, 1, 1};
  /// Points farther than this radius from the centre are projected onto that sphere.
  double ball = std::numeric_limits<double>::infinity();
};

/// The kinds are in the order in which bodies lie in the device's arrays. The last two are the parts of
/// colliders that take part in pairwise contact: all of a mesh, and only the corners and edges of a box or
/// the centre of a sphere.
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
  std::vector<Region> regions;  ///< Regions are numbered from 1. Region 0 is the rest of the body.
  std::vector<Pin> pins;
  std::vector<Force> forces;
  std::optional<Deformation> deformation;
  double horizon = 1.5;  ///< In spacings.
  WeightFunction weight_function = WeightFunction::inverse_square;
  double weld = 0.1;  ///< Parts of a solid's mesh that are nearer than this many spacings are bonded.
  std::optional<Sewing> sewing;
  Pressure pressure;
  Finish finish;

  int region_count() const { return 1 + static_cast<int>(regions.size()); }
  MaterialSettings& material_in(int region) {
    return region == 0 ? material : regions.at(region - 1).material;
  }
  const MaterialSettings& material_in(int region) const {
    return region == 0 ? material : regions.at(region - 1).material;
  }

  /// A region's material as kernels use it. Thickness and damping are always the whole body's.
  Material material_for(int region) const;

  bool is_solid() const { return kind == BodyKind::solid; }
  bool is_cloth() const { return kind == BodyKind::cloth; }
  bool is_collider() const { return kind >= BodyKind::mesh_collider; }
};

/// A broken bond, with the plane that cut it, in the body's rest frame. The normal points from the side that
/// i went with to the side that j went with.
struct Break {
  int i, j;
  Vec3d point, normal;
};

/// A body as it was sampled: at rest, unbroken, and in its own frame.
struct RestBody : BodySettings {
  Cloud cloud;
  double spacing = 0;  ///< The typical distance between neighbouring particles, in metres.
  Mesh surface;        ///< The mesh that is drawn and exported.

  /// The contact triangles, whose vertices are the particles. A solid has them only if it is made of
  /// tetrahedra.
  Mesh shell;
  std::vector<int> particles;         ///< For cloth, the particle at each vertex of the surface, or −1.
  std::vector<int> source_triangles;  ///< For cloth, where each triangle of the shell is in the surface.
  double sphere_radius = 0;           ///< For a sphere collider, which is a single particle.
  int first = 0;                      ///< Its first particle in the device's arrays, aligned to a tile.
  bool is_welded = false;             ///< `weld` has added bonds.
  std::vector<Line> seams;            ///< Pairs of particles, if it is sewn.
  int collider = -1;                  ///< For a collider, which of the scene's it is.
  std::optional<Clip> animation;      ///< For a collider that changes shape, the vertices of its shell.

  int count() const { return cloud.count(); }
  int end() const;
  bool has_shell() const { return !shell.vertices.empty(); }

  /// Where a particle is at rest, in world space.
  Vec3d rest_position(int i) const { return pose(cloud.particles[i].position); }

  /// The region that holds a rest position in world space. Where regions overlap, the last one listed wins.
  int region_at(const Vec3d& point) const;
  int region_of(int i) const { return region_at(rest_position(i)); }

  /// Where points given in the body's own frame start in the world, after any deformation.
  std::vector<Vec3d> at_start(std::vector<Vec3d> points) const;
  std::vector<Vec3d> start_positions() const;

  /// The particles whose rest positions in world space are in a box.
  std::vector<int> particles_in(const Bounds<double>& box, const Stencil& stencil = {}) const;

  // These three take the present settings as `now`, because materials may have changed since sampling.
  double volume_under(const BodySettings& now, int i) const {
    return cloud.particles[i].size * (is_solid() ? 1 : is_cloth() ? now.material.thickness : 0);
  }
  double mass_under(const BodySettings& now, int i) const {
    return volume_under(now, i) * now.material_in(region_of(i)).density;
  }
  double radius_under(const BodySettings& now, const Cloud::Particle& particle) const;
};

/// A copy of a body with its present materials and pins, whose cloud has only the bonds that are left.
struct Body : RestBody {
  bool is_plastic = false;  ///< Some region can yield, or once could.
  std::vector<Break> breaks;
  Labels pieces;  ///< Empty while the body is unbroken and in one piece.

  bool is_broken() const { return !breaks.empty(); }
  int piece_of(int i) const { return pieces.of.empty() ? 0 : pieces.of[i]; }

  /// Whether an edge or a triangle of the shell has lost a bond.
  bool is_torn(int i, int j) const { return cloud.is_torn(i, j); }
  bool is_torn(const Triangle& t) const { return cloud.is_torn(t); }

  double volume(int i) const { return volume_under(*this, i); }
  double mass(int i) const { return mass_under(*this, i); }

  /// The radius of the ball that stands for a particle in contact.
  double radius(int i) const { return radius_under(*this, cloud.particles[i]); }
};

}  // namespace sinew
