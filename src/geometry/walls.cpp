#include "geometry/walls.h"

#include <optional>

#include "geometry/disjoint_sets.h"
#include "geometry/repair.h"
#include "geometry/triangle_tree.h"

namespace sinew {
namespace {

/// A part counts as a wall if it is thinner than this, in spacings.
constexpr double kThickest = 4.75;

/// Marks every particle that is bonded to a marked one.
std::vector<bool> grown(const std::vector<bool>& marks, const Cloud& cloud) {
  std::vector<bool> wider = marks;
  for (int i = 0; i < cloud.count(); ++i) {
    if (!marks[i]) continue;
    for (const int j : cloud.families[i]) {
      if (!cloud.is_lattice || squared_length(cloud.bond(i, j)) < 2.5 * square(cloud.spacing))
        wider[j] = true;
    }
  }
  return wider;
}

/// Marks the particles under at least two layers of others, then grows that set by three layers, which
/// reaches the corners of a box.
std::vector<bool> find_bulk(const Cloud& cloud) {
  std::vector<bool> marks(cloud.count());
  for (int i = 0; i < cloud.count(); ++i) marks[i] = cloud.particles[i].is_outer;
  marks = grown(marks, cloud);
  marks.flip();
  return grown(grown(grown(marks, cloud), cloud), cloud);
}

class Calipers {
 public:
  Calipers(const Mesh& surface, double spacing)
      : mesh_(repair(surface).mesh), tree_(mesh_), spacing_(spacing) {}

  /// Casts a line along each axis for a candidate normal, and keeps the one along which the solid is
  /// thinnest.
  std::optional<Wall> measure(int particle, const Vec3d& position) const {
    std::optional<Wall> wall;
    for (int k = 0; k < 3; ++k) {
      const auto along_axis = chord(position, Mat3d::identity()[k]);
      if (!along_axis) continue;
      const auto across = chord(position, along_axis->normal);
      if (across && across->length() < (wall ? wall->thickness : kThickest * spacing_))
        wall = {particle, along_axis->normal, -across->middle(), across->length(), 0};
    }
    if (wall) wall->second_moment = second_moment(*wall, position - wall->normal * wall->height);
    return wall;
  }

 private:
  /// A stretch of a line that is inside the solid.
  struct Chord {
    double from, to;
    Vec3d normal;  ///< The mean of the normals at its two ends, pointing along the line.

    double length() const { return to - from; }
    double middle() const { return (from + to) / 2; }
    double distance() const { return max(max(from, -to), 0.0); }
  };

  /// The chord through a point, or within a spacing of it: a thin part's particles may lie outside it.
  std::optional<Chord> chord(const Vec3d& point, const Vec3d& direction) const {
    const double reach = 2 * kThickest * spacing_;
    // A line through the centres of cells would meet the edges of a mesh that was made on the same grid.
    const Vec3d centre = point + Vec3d{1.7e-5, 2.9e-5, 4.3e-5} * spacing_;
    std::optional<Chord> nearest;
    Chord open{};
    int depth = 0;
    for (const auto& [time, triangle] :
         tree_.crossings(centre - direction * reach, centre + direction * reach)) {
      const Vec3d outward = normalized(mesh_.area_vector(mesh_.triangles[triangle]));
      const double at = (2 * time - 1) * reach;
      if (dot(outward, direction) < 0) {
        if (depth++ == 0) open = {at, at, -outward};
      } else if (depth > 0 && --depth == 0) {
        const Chord closed{open.from, at, normalized(open.normal + outward)};
        if (closed.distance() < (nearest ? nearest->distance() : spacing_)) nearest = closed;
      }
    }
    return nearest;
  }

  /// A round rod is thinner to either side of its middle, which takes a quarter off its rigidity.
  double second_moment(const Wall& wall, const Vec3d& middle) const {
    const Vec3d u =
        normalized(cross(wall.normal, abs(wall.normal.x) < 0.6 ? Vec3d{1, 0, 0} : Vec3d{0, 1, 0}));
    const Vec3d v = cross(wall.normal, u);
    double cubes = 0;
    double lengths = 0;
    for (const Vec3d& side : {u, -u, v, -v}) {
      const auto beside = chord(middle + side * (0.36 * wall.thickness), wall.normal);
      const double length = beside ? min(beside->length(), 1.1 * wall.thickness) : 0;
      cubes += length * length * length;
      lengths += length;
    }
    return (lengths > 0 ? cubes / lengths : square(wall.thickness)) / 12;
  }

  Mesh mesh_;
  TriangleTree tree_;
  double spacing_;
};

/// Drops the parts that are too stubby to bend, such as the whole of a small block.
void keep_slender(std::vector<Wall>& walls, const Cloud& cloud) {
  std::vector<bool> is_wall(cloud.count());
  for (const Wall& wall : walls) is_wall[wall.particle] = true;
  DisjointSets sets(cloud.particles.size());
  for (const Wall& wall : walls) {
    for (const int j : cloud.families[wall.particle]) {
      if (is_wall[j]) sets.join(wall.particle, j);
    }
  }
  const Labels parts = sets.label();
  std::vector<Bounds<double>> bounds(parts.count);
  for (const Wall& wall : walls) bounds[parts.of[wall.particle]].add(cloud.particles[wall.particle].position);
  std::erase_if(walls, [&](const Wall& wall) {
    return largest(bounds[parts.of[wall.particle]].size()) < 3 * max(wall.thickness, cloud.spacing);
  });
}

}  // namespace

std::vector<Wall> find_walls(const Cloud& cloud, const Mesh& surface) {
  const std::vector<bool> is_bulk = find_bulk(cloud);
  std::optional<Calipers> calipers;
  std::vector<Wall> walls;
  for (int i = 0; i < cloud.count(); ++i) {
    if (is_bulk[i]) continue;
    if (!calipers) calipers.emplace(surface, cloud.spacing);
    if (const auto wall = calipers->measure(i, cloud.particles[i].position)) walls.push_back(*wall);
  }
  keep_slender(walls, cloud);
  return walls;
}

}  // namespace sinew
