// One frame of a simulation, copied to the host.
#pragma once

#include <memory>
#include <vector>

#include "sinew/body.h"

namespace sinew {

/// How the solver fared in one frame.
struct StepReport {
  int steps = 0;
  int sweeps = 0;       ///< How often the forces were evaluated.
  double residual = 0;  ///< The relative error of the worst step.
  bool converged = true;
  bool is_jammed = false;           ///< Particles had to be stopped to keep them from crossing.
  bool has_skimped_impact = false;  ///< An impact needed shorter steps than it could have, and lost energy.
  int trapped =
      0;  ///< Particles of cloth that a mesh collider pinches, or has inside it. They may show through.
  bool has_skimped_crack = false;  ///< A crack needed shorter steps than it could have, and came too late.
};

/// Sums over all bodies. Energies are in joules.
struct Totals {
  float kinetic;
  float elastic;
  float dilatation;  ///< The mean stretch of all bonds, by volume.
  float contacts;
};

/// What is drawn and exported of a body once bonds have broken. The two sides of a crack have separate
/// vertices.
struct BrokenSurface {
  Mesh mesh;  ///< At rest.

  /// The index in the body's own mesh of each triangle that comes from that mesh. The remaining triangles
  /// come after them, and are the crack faces.
  std::vector<int> source_triangles;

  /// Texture coordinates interpolated from the body's own mesh, if that has any. Crack faces get zeros.
  std::vector<std::array<Uv, 3>> uvs_from(const Mesh& own) const {
    std::vector<std::array<Uv, 3>> uvs(own.uvs.empty() ? 0 : mesh.triangles.size());
    for (size_t t = 0; t < std::min(uvs.size(), source_triangles.size()); ++t) {
      for (int k = 0; k < 3; ++k)
        uvs[t][k] = own.uv_at(source_triangles[t], mesh.vertices[mesh.triangles[t][k]]);
    }
    return uvs;
  }
};

/// The mean force, in one frame, that the bodies exert on a collider or a pin.
struct Reaction {
  std::string name;  ///< A collider's own, or as in "shirt.pin0".
  Vec3d force{};     ///< In newtons.
};

/// All that has cracked so far. Cuts do not count.
struct Cracks {
  double area = 0;    ///< Of one face, at rest, in m².
  double energy = 0;  ///< That area times the fracture energy, in J. A critical stretch adds none.
};

struct FrameStats {
  int frame = 0;
  double time = 0;
  int particles = 0;
  StepReport solver;
  Totals totals{};
  double step_seconds = 0;  ///< Wall-clock time.
  long broken_bonds = 0;
  int pieces = 0;                   ///< A body that has not broken counts as one.
  std::vector<Reaction> reactions;  ///< Each collider's, and then each pin's.
  Cracks cracks;
  /// Simulation::tangled_bodies() has some, though they have had two seconds to recover. It is looked at
  /// twice a second.
  bool is_tangled = false;
};

/// Which arrays of a BodySnapshot are filled. Each costs a copy from the device.
struct SnapshotContents {
  bool positions = false;
  bool velocities = false;
  bool dilatations = false;
  bool stresses = false;
  bool plastic_strains = false;
  bool damages = false;
  bool surface = false;  ///< It also fills `broken` and `vertex_particles`.

  static constexpr SnapshotContents all() { return {true, true, true, true, true, true, true}; }

  bool operator==(const SnapshotContents&) const = default;
  SnapshotContents operator|(const SnapshotContents& other) const {
    return {positions || other.positions,
            velocities || other.velocities,
            dilatations || other.dilatations,
            stresses || other.stresses,
            plastic_strains || other.plastic_strains,
            damages || other.damages,
            surface || other.surface};
  }
  bool includes(const SnapshotContents& other) const { return (*this | other) == *this; }
};

/// The arrays have an item for each particle, except `surface`, `vertex_particles` and `broken_bonds`. Those
/// that were not asked for are empty.
struct BodySnapshot {
  std::vector<Vec3d> positions;
  std::vector<Vec3f> velocities;
  std::vector<float> dilatations;
  std::vector<Sym3f> stresses;  ///< Cauchy stress, in Pa.
  std::vector<float> plastic_strains;
  std::vector<float> damages;                   ///< The fraction of its bonds that each particle has lost.
  std::vector<Vec3f> surface;                   ///< The vertices of the body's own mesh, or else of `broken`.
  std::shared_ptr<const BrokenSurface> broken;  ///< Null while the body is whole.
  std::shared_ptr<const std::vector<int>> vertex_particles;  ///< The particle nearest to each vertex.
  std::vector<Line> broken_bonds;  ///< A pair of particles for each broken bond. It is filled with `damages`.

  const std::vector<Triangle>& triangles(const Body& body) const {
    return broken ? broken->mesh.triangles : body.surface.triangles;
  }
  std::vector<std::array<Uv, 3>> uvs(const Body& body) const {
    return broken ? broken->uvs_from(body.surface) : body.surface.uvs;
  }
};

inline float von_mises(const Sym3f& stress) {
  const Vec3f distortion = stress.diagonal - Vec3f::all(trace(stress) / 3);
  return std::sqrt(1.5F * squared_length(distortion) + 3 * squared_length(stress.off));
}

/// One frame, copied to the host. Pictures and files are made from this alone.
struct Snapshot {
  FrameStats stats;
  std::vector<BodySnapshot> bodies;
  std::vector<Pose> colliders;
  SnapshotContents contents = SnapshotContents::all();
  /// For each collider that changes shape, the vertices of its mesh in its own frame. They come with
  /// `surface`.
  std::vector<std::vector<Vec3d>> collider_vertices;
};

}  // namespace sinew
