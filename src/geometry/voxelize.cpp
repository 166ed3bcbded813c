#include "geometry/voxelize.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <set>

#include "geometry/disjoint_sets.h"
#include "geometry/lattice.h"
#include "geometry/surface_cells.h"
#include "geometry/triangle_tree.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

/// Every point of a smooth surface is within √1.5 spacings of a cell centre that lies beneath it.
constexpr double kCoveredWithin = 1.35;

/// A thin part's particles are no lighter than this part of a full cell, which keeps the sweep well
/// conditioned.
constexpr double kLeastFill = 0.15;

class Voxelizer {
 public:
  Voxelizer(const RepairedMesh& shape, double spacing)
      : shape_(shape),
        tree_(shape.mesh),
        lattice_(shape.mesh.bounds(), spacing),
        surface_(shape.mesh, lattice_),
        kind_(lattice_.cells(), Kind::empty) {}

  Cloud run() {
    find_inner_cells();
    measure_fill();
    add_thin_parts();
    Cloud voxels = bond();
    if (voxels.count_pieces() > 1 && add_bridges(voxels)) voxels = bond();
    share_out_volume(voxels);
    return voxels;
  }

 private:
  enum class Kind : char { empty, inner, thin };

  bool is_inner(int cell) const { return kind_[cell] == Kind::inner; }
  int step(int cell, size_t k) const { return cell + lattice_.number(kLatticeSteps[k]); }

  /// Away from the surface, inside and outside change places only across a hole, so rows are tested in short
  /// runs.
  void find_inner_cells() {
    constexpr int kLongestRun = 8;
    const auto inside = [&](int cell) { return tree_.contains(lattice_.centre(cell)); };
    const auto is_open = [&](int cell) { return !lattice_.is_margin(cell) && !surface_.contains(cell); };
    for (int first = 0, last = 0; first < lattice_.cells(); first = ++last) {
      if (lattice_.is_margin(first)) continue;
      while (last - first < kLongestRun && is_open(last) && is_open(last + 1)) ++last;
      const bool starts_inside = inside(first);
      const bool is_uniform = first == last || inside(last) == starts_inside;
      for (int cell = first; cell <= last; ++cell) {
        if (is_uniform ? starts_inside : inside(cell)) kind_[cell] = Kind::inner;
      }
    }
  }

  void measure_fill() {
    // These points and their opposites put one sample in each octant, and one in each eighth of every axis.
    constexpr Vec3d kSixteenths[] = {{1, 3, 7}, {3, -7, -5}, {5, -1, 3}, {7, 5, -1}};
    for (const auto& [cell, unused] : surface_.cells()) {
      double& fill = fill_[cell];
      for (const Vec3d& offset : kSixteenths) {
        for (const double side : {-1, 1}) {
          const double winding =
              tree_.winding(lattice_.centre(cell) + offset * (side * lattice_.spacing / 16));
          fill += winding > 0.5 ? 0.125 : 0;
          has_overlaps_ = has_overlaps_ || winding > 1.5;
        }
      }
    }
  }

  /// Whether the cell is in a 2 × 2 × 2 block of inner ones.
  bool is_bulk(int cell) const {
    for (int octant = 0; octant < 8 && is_inner(cell); ++octant) {
      bool is_full = true;
      for (int corner = 0; corner < 8; ++corner) {
        const auto along = [&](int axis) { return (corner >> axis & 1) - (octant >> axis & 1); };
        is_full = is_full && is_inner(cell + lattice_.number({along(0), along(1), along(2)}));
      }
      if (is_full) return true;
    }
    return false;
  }

  void add_thin_parts() {
    for (const auto& entry : surface_.cells()) {
      const int cell = entry.first;
      if (is_inner(cell)) continue;
      const auto block = lattice_.block_around(cell);
      const auto is_covered = [&](const Vec3d& sample) {
        return std::ranges::any_of(block, [&](int other) {
          return is_inner(other) &&
                 length(lattice_.centre(other) - sample) < kCoveredWithin * lattice_.spacing;
        });
      };
      bool touches_bulk = false;
      for (int k = 0; k < kFaceSteps; ++k) touches_bulk = touches_bulk || is_bulk(step(cell, k));
      const bool holds_thin_matter = fill_[cell] >= 0.25 && !touches_bulk && !lattice_.is_margin(cell);
      if (holds_thin_matter || !std::ranges::all_of(entry.second.samples, is_covered))
        kind_[cell] = Kind::thin;
    }
  }

  bool are_joined(int a, int b) const {
    if (bridges_.contains(std::minmax(a, b))) return true;
    if (is_inner(a) && is_inner(b)) {
      const bool is_deep = !surface_.contains(a) && !surface_.contains(b);
      return is_deep || tree_.stays_inside(lattice_.centre(a), lattice_.centre(b));
    }
    // A thin particle may lie outside the shape, so it is bonded only where the surface leads from one cell
    // to the other.
    if (!surface_.contains(a) || !surface_.contains(b) || surface_.links(a, b)) return true;
    for (int axis = 0; axis < 3; ++axis) {
      Vec3i corner = lattice_.place(a);
      corner[axis] = lattice_.place(b)[axis];
      if (surface_.links(a, lattice_.number(corner)) && surface_.links(lattice_.number(corner), b))
        return true;
    }
    return false;
  }

  Cloud bond() {
    Cloud voxels{.spacing = lattice_.spacing, .is_lattice = true};
    particle_.assign(lattice_.cells(), -1);
    cell_.clear();
    for (int cell = 0; cell < lattice_.cells(); ++cell) {
      if (kind_[cell] == Kind::empty) continue;
      particle_[cell] = voxels.count();
      cell_.push_back(cell);
      const Vec3d position = lattice_.centre(cell);
      voxels.particles.push_back(
          {position, 0, is_inner(cell) ? tree_.nearest(position, lattice_.spacing).distance : 0});
      voxels.families.emplace_back().reserve(kLatticeSteps.size());
    }

    pieces_ = DisjointSets(voxels.particles.size());
    for (int i = 0; i < voxels.count(); ++i) {
      for (size_t k = 0; k < kLatticeSteps.size(); k += 2) {
        const int j = particle_[step(cell_[i], k)];
        if (j < 0 || !are_joined(cell_[i], cell_[j])) continue;
        voxels.join(i, j);
        pieces_.join(i, j);
      }
    }
    for (int i = 0; i < voxels.count(); ++i)
      voxels.particles[i].is_outer = voxels.families[i].size() < kLatticeSteps.size();
    return voxels;
  }

  /// Reconnects particles that the mesh joins and the bonds do not, by a breadth-first search over surface
  /// cells from all their particles at once. Where two fronts meet that come from different pieces of the
  /// cloud but one piece of the mesh, the cells on their paths become particles.
  bool add_bridges(const Cloud& voxels) {
    struct Trail {
      int source;
      int mesh_piece;
      int previous;
    };
    std::map<int, Trail> trails;
    std::deque<int> front;
    for (const auto& [cell, unused] : surface_.cells()) {
      const int source = particle_[cell];
      if (source < 0) continue;
      const int triangle = tree_.nearest(voxels.particles[source].position, 2 * lattice_.spacing).triangle;
      trails[cell] = {source, shape_.piece[triangle], -1};
      front.push_back(cell);
    }
    const auto pave = [&](int cell) {
      for (; trails[cell].previous >= 0; cell = trails[cell].previous) {
        kind_[cell] = Kind::thin;
        bridges_.insert(std::minmax(cell, trails[cell].previous));
      }
    };
    for (; !front.empty(); front.pop_front()) {
      const int cell = front.front();
      const Trail trail = trails[cell];
      for (int k = 0; k < kFaceSteps; ++k) {
        const int next = step(cell, k);
        if (!surface_.links(cell, next)) continue;
        const auto [met, is_new] = trails.try_emplace(next, Trail{trail.source, trail.mesh_piece, cell});
        if (is_new) {
          front.push_back(next);
        } else if (met->second.mesh_piece == trail.mesh_piece &&
                   pieces_.join(trail.source, met->second.source)) {
          bridges_.insert(std::minmax(cell, next));
          pave(cell);
          pave(next);
        }
      }
    }
    return !bridges_.empty();
  }

  /// Each particle takes the matter in its own cell, and a share from cells beside it that have no particle.
  void share_out_volume(Cloud& voxels) const {
    double sampled = 0;
    for (int i = 0; i < voxels.count(); ++i)
      sampled += voxels.particles[i].size = surface_.contains(cell_[i]) ? 0 : 1;
    for (const auto& [cell, fill] : fill_) {
      sampled += fill;
      std::vector<int> heirs;
      if (particle_[cell] >= 0) heirs.push_back(particle_[cell]);
      for (size_t k = 0; k < kLatticeSteps.size() && particle_[cell] < 0; ++k) {
        if (k == kFaceSteps && !heirs.empty()) break;
        if (particle_[step(cell, k)] >= 0) heirs.push_back(particle_[step(cell, k)]);
      }
      for (const int heir : heirs) voxels.particles[heir].size += fill / static_cast<double>(heirs.size());
    }

    const bool is_exact = shape_.is_closed() && !has_overlaps_;
    const double volume = is_exact ? shape_.mesh.volume() : sampled * std::pow(lattice_.spacing, 3);
    if (volume <= 1e-9 * shape_.mesh.area() * lattice_.spacing) {
      throw InputError("the shape encloses no volume, so it cannot be a solid");
    }
    double total = 0;
    for (Cloud::Particle& particle : voxels.particles)
      total += particle.size = max(particle.size, kLeastFill);
    for (Cloud::Particle& particle : voxels.particles) particle.size *= volume / total;
  }

  const RepairedMesh& shape_;
  TriangleTree tree_;
  Lattice lattice_;
  SurfaceCells surface_;
  std::vector<Kind> kind_;
  std::map<int, double> fill_;  ///< The part of each surface cell that is inside.
  bool has_overlaps_ = false;
  std::set<std::pair<int, int>> bridges_;
  std::vector<int> particle_, cell_;  ///< Each is the inverse of the other.
  DisjointSets pieces_{0};
};

}  // namespace

double spacing_for(const Mesh& mesh, double particles) {
  return max(std::cbrt(abs(mesh.volume()) / particles), std::sqrt(mesh.area() / (6 * particles)));
}

double particles_at(const Mesh& mesh, double spacing) {
  return max(abs(mesh.volume()) / spacing, mesh.area() / 2) / square(spacing);
}

void check_spacing(const Mesh& mesh, double spacing, double most_particles) {
  constexpr double kMostCells = 5e8;
  const Vec3d size = mesh.bounds().size() / spacing + Vec3d::all(2 * Lattice::kMargin);
  const double particles = particles_at(mesh, spacing);
  if (particles > most_particles) {
    throw InputError("a spacing of {:g} m needs about {:.2g} particles, and the limit is {:.0f}", spacing,
                     particles, most_particles);
  }
  if (size.x * size.y * size.z > kMostCells) {
    throw InputError("a spacing of {:g} m cuts the bounding box into {:.2g} cells, and the limit is {:.0f}",
                     spacing, size.x * size.y * size.z, kMostCells);
  }
}

Cloud voxelize(const RepairedMesh& shape, double spacing) {
  check_spacing(shape.mesh, spacing);
  return Voxelizer(shape, spacing).run();
}

}  // namespace sinew
