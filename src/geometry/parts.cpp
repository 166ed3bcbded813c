#include "geometry/parts.h"

#include <algorithm>

#include "base/groups.h"
#include "geometry/disjoint_sets.h"
#include "geometry/distance.h"
#include "geometry/point_grid.h"
#include "geometry/surface_samples.h"

namespace sinew {
namespace {

/// The part whose surface is nearest to each particle.
std::vector<int> parts_of_particles(const RepairedMesh& shape, const TriangleTree& tree, const Cloud& cloud) {
  std::vector<int> parts;
  for (const Cloud::Particle& particle : cloud.particles)
    parts.push_back(shape.piece[tree.nearest(particle.position, 1e30).triangle]);
  return parts;
}

/// A place where two parts all but touch.
struct Seam {
  Vec3d point;
  int part, other;
};

std::vector<Seam> find_seams(const RepairedMesh& shape, const TriangleTree& tree, double gap,
                             double spacing) {
  std::vector<Seam> seams;
  for (const SurfaceSample& sample : sample_surface(shape.mesh, spacing / 2)) {
    const int part = shape.piece[sample.triangle];
    std::vector<int> others;
    for (const int t : tree.overlapping({sample.point - Vec3d::all(gap), sample.point + Vec3d::all(gap)})) {
      if (shape.piece[t] == part) continue;
      const auto [a, b, c] = shape.mesh.corners(shape.mesh.triangles[t]);
      const Vec3d w = nearest_on_triangle(sample.point, a, b, c);
      if (length(a * w.x + b * w.y + c * w.z - sample.point) < gap) others.push_back(shape.piece[t]);
    }
    sort_without_repeats(others);
    for (const int other : others) seams.push_back({sample.point, part, other});
  }
  return seams;
}

class Welder {
 public:
  Welder(const RepairedMesh& shape, const TriangleTree& tree, Cloud& cloud)
      : cloud_(cloud),
        parts_(parts_of_particles(shape, tree, cloud)),
        grid_(cloud.particles[0].position, 2 * cloud.spacing),
        pieces_(cloud.particles.size()) {
    for (int i = 0; i < cloud.count(); ++i) {
      grid_.add(i, cloud.particles[i].position);
      for (const int j : cloud.families[i]) pieces_.join(i, j);
    }
  }

  /// Adds the bonds that would pass through the seam if there were no gap.
  void bridge(const Seam& seam) {
    const double spacing = cloud_.spacing;
    const std::vector<int> others = near(seam.point, seam.other, 1.5);
    for (const int i : near(seam.point, seam.part, 1.5)) {
      for (const int j : others) {
        const Vec3d& from = cloud_.particles[i].position;
        const Vec3d bond = cloud_.bond(i, j);
        const Vec3d passing = from + bond * nearest_on_segment(seam.point, from, from + bond);
        // A very short bond would be too stiff for the rest.
        if (length(bond) > 0.3 * spacing && length(bond) < 1.5 * spacing &&
            length(passing - seam.point) < 0.4 * spacing)
          join(i, j);
      }
    }
  }

  /// Parts that meet only at a tip may have no such bonds. They get one between their nearest particles.
  void tack(const Seam& seam) {
    const auto nearest = [&](int part) {
      const std::vector<int> found = near(seam.point, part, 3);
      const auto distance = [&](int i) { return squared_length(cloud_.particles[i].position - seam.point); };
      return found.empty() ? -1 : std::ranges::min(found, {}, distance);
    };
    const int i = nearest(seam.part);
    const int j = nearest(seam.other);
    if (min(i, j) >= 0 && pieces_.join(i, j)) cloud_.join(i, j);
  }

 private:
  std::vector<int> near(const Vec3d& point, int part, double spacings) const {
    std::vector<int> found;
    grid_.near(point, spacings * cloud_.spacing, [&](int i) {
      if (parts_[i] == part && length(cloud_.particles[i].position - point) < spacings * cloud_.spacing)
        found.push_back(i);
    });
    return found;
  }

  void join(int i, int j) {
    cloud_.join(i, j);
    pieces_.join(i, j);
  }

  Cloud& cloud_;
  std::vector<int> parts_;  ///< For each particle.
  PointGrid grid_;
  DisjointSets pieces_;
};

}  // namespace

bool weld_parts(const RepairedMesh& shape, double gap, Cloud& cloud) {
  if (shape.pieces < 2 || !(gap > 0)) return false;
  const TriangleTree tree(shape.mesh);
  const std::vector<Seam> seams = find_seams(shape, tree, gap, cloud.spacing);
  if (seams.empty()) return false;
  const std::vector<std::vector<int>> before = cloud.families;
  Welder welder(shape, tree, cloud);
  for (const Seam& seam : seams) welder.bridge(seam);
  if (cloud.count_pieces() > 1) {
    for (const Seam& seam : seams) welder.tack(seam);
  }
  return cloud.families != before;
}

PartCarriers::PartCarriers(const RepairedMesh& shape, const TriangleTree& tree, const Cloud& cloud) {
  if (shape.pieces < 2) return;
  Labels pieces = cloud.pieces();
  if (pieces.count < 2) return;
  pieces_ = std::move(pieces);
  pieces_in_part_.resize(shape.pieces);
  for (int i = 0; const int part : parts_of_particles(shape, tree, cloud))
    pieces_in_part_[part].push_back(pieces_.of[i++]);
  std::ranges::for_each(pieces_in_part_, sort_without_repeats);
}

bool PartCarriers::carries(int particle, int part) const {
  return pieces_.of.empty() || pieces_in_part_[part].empty() ||
         std::ranges::binary_search(pieces_in_part_[part], pieces_.of[particle]);
}

}  // namespace sinew
