#include "geometry/poisson_disk.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <random>

#include "geometry/point_grid.h"
#include "geometry/triangle_tree.h"
#include "geometry/voxelize.h"

namespace sinew {
namespace {

/// Throws darts at the voxels of a finer lattice, in which voxelize() has already dealt with holes, gaps and
/// thin parts.
class DiskSampler {
 public:
  DiskSampler(const RepairedMesh& shape, double spacing, int fineness)
      : tree_(shape.mesh),
        fine_(voxelize(shape, spacing / fineness)),
        taken_(fine_.particles[0].position, spacing),
        owner_(fine_.count(), -1),
        cloud_{spacing} {}

  Cloud run() {
    std::vector<int> order(fine_.count());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, random_);
    // Darts crowd along a boundary, so the outermost voxels get one only where nothing deeper is near.
    for (const bool is_outer : {false, true}) {
      for (const int voxel : order) {
        if (fine_.particles[voxel].is_outer == is_outer)
          throw_dart(voxel, (is_outer ? 1.3 : 1) * kPoissonDisk * cloud_.spacing);
      }
    }
    spread();
    for (const int voxel : order) {
      if (owner_[voxel] >= 0) continue;
      throw_dart(voxel, 0);  // This loose piece was too near another to get a dart.
      spread();
    }

    cloud_.families.resize(cloud_.count());
    for (int voxel = 0; voxel < fine_.count(); ++voxel) {
      Cloud::Particle& owner = cloud_.particles[owner_[voxel]];
      owner.size += fine_.particles[voxel].size;
      owner.is_outer = owner.is_outer || fine_.particles[voxel].is_outer;
      for (const int next : fine_.families[voxel]) cloud_.join(owner_[voxel], owner_[next]);
    }
    return std::move(cloud_);
  }

 private:
  void throw_dart(int voxel, double clearance) {
    std::uniform_real_distribution<double> jitter(-0.5, 0.5);
    const Cloud::Particle& cell = fine_.particles[voxel];
    const Vec3d point = cell.position + Vec3d{jitter(random_), jitter(random_), jitter(random_)} * cell.depth;
    bool is_clear = true;
    taken_.near(point, clearance, [&](int i) {
      is_clear = is_clear && length(cloud_.particles[i].position - point) >= clearance;
    });
    if (!is_clear) return;
    taken_.add(cloud_.count(), point);
    claims_.emplace(0, voxel, cloud_.count());
    cloud_.particles.push_back(
        {point, 0, cell.depth > 0 ? tree_.nearest(point, cloud_.spacing).distance : 0, false});
  }

  /// Gives each voxel to the nearest particle that can reach it through matter.
  void spread() {
    while (!claims_.empty()) {
      const auto [nearness, voxel, i] = claims_.top();
      claims_.pop();
      if (owner_[voxel] >= 0) continue;
      owner_[voxel] = i;
      for (const int next : fine_.families[voxel]) {
        if (owner_[next] < 0)
          claims_.emplace(-squared_length(fine_.particles[next].position - cloud_.particles[i].position),
                          next, i);
      }
    }
  }

  TriangleTree tree_;
  Cloud fine_;
  PointGrid taken_;
  std::vector<int> owner_;
  std::priority_queue<std::tuple<double, int, int>> claims_;
  std::mt19937 random_{1};
  Cloud cloud_;
};

}  // namespace

Cloud sample_poisson_disk(const RepairedMesh& shape, double spacing) {
  check_spacing(shape.mesh, spacing, kMostScattered);
  const bool is_large = spacing < spacing_for(shape.mesh, 50'000);
  return DiskSampler(shape, spacing, is_large ? 2 : 3).run();
}

}  // namespace sinew
