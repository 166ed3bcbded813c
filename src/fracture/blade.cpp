#include "fracture/blade.h"

#include "fracture/sides.h"
#include "geometry/crossing.h"
#include "geometry/distance.h"

namespace sinew {
namespace {

/// Maps a plane's present normal back to the rest shape, by the deformation near particle `i`.
Vec3d pull_back(const Cloud& cloud, std::span<const Vec3d> positions, int i, const Vec3d& normal) {
  auto shape = Sym3<double>::identity(1e-6 * square(cloud.spacing));
  Vec3d rise{};
  for (const int j : cloud.families[i]) {
    shape += outer(cloud.bond(i, j));
    rise += cloud.bond(i, j) * dot(normal, positions[j] - positions[i]);
  }
  return normalized(solve(shape, rise));
}

/// The edges of cloth that are not torn, each listed at its lower end.
std::vector<std::vector<int>> whole_edges(const LiveBody& body) {
  std::vector<std::vector<int>> edges(body.count());
  for (const Triangle& t : body.rest.shell.triangles) {
    for (int k = 0; k < 3; ++k) {
      const auto [i, j] = std::minmax(t[k], t[(k + 1) % 3]);
      if (!body.cloud().is_torn(i, j) && std::ranges::count(edges[i], j) == 0) edges[i].push_back(j);
    }
  }
  return edges;
}

bool pierces(const Vec3d& a, const Vec3d& b, const std::array<Vec3d, 3>& triangle) {
  const auto time = line_crossing(a, b - a, triangle);
  return time && *time >= 0 && *time <= 1;
}

/// One triangle of a blade.
struct Facet {
  std::array<Vec3d, 3> corners;
  Vec3d normal;

  explicit Facet(const std::array<Vec3d, 3>& corners)
      : corners(corners), normal(normalized(cross(corners[1] - corners[0], corners[2] - corners[0]))) {}

  double height(const Vec3d& point) const { return dot(point - corners[0], normal); }

  bool may_be_within(double reach, const Vec3d& point) const {
    if (abs(height(point)) > reach) return false;
    const Vec3d w = nearest_on_triangle(point, corners[0], corners[1], corners[2]);
    return squared_length(corners[0] * w.x + corners[1] * w.y + corners[2] * w.z - point) <= square(reach);
  }

  /// A moving bond sweeps out two triangles. It meets the facet if an edge of those passes through the facet,
  /// or an edge of the facet passes through one of them.
  bool meets(const std::array<Vec3d, 4>& swept) const {
    const auto above = std::ranges::count_if(swept, [&](const Vec3d& point) { return height(point) > 0; });
    if (above == 0 || above == 4) return false;
    for (const int half : {1, 3}) {
      const std::array bond{swept[0], swept[half], swept[2]};
      for (int k = 0; k < 3; ++k) {
        if (pierces(bond[k], bond[(k + 1) % 3], corners) || pierces(corners[k], corners[(k + 1) % 3], bond))
          return true;
      }
    }
    return false;
  }
};

/// Cuts a bond that a blade has swept. If both ends belong on one side, because an earlier break put one
/// there or it would be a chip on the other, the cut goes round that end instead.
void cut(const Break& swept, PendingBreaks& pending) {
  if (!pending.is_whole(swept.i, swept.j)) return;
  const Cloud& cloud = pending.body().cloud();
  const Plane plane{swept.point, swept.normal};
  Sides sides(pending, plane);
  const auto distance = [&](int i) { return abs(plane.height(cloud.particles[i].position)) + DBL_MIN; };
  const bool is_first_below = sides.height(swept.i, -distance(swept.i)) < 0;
  const bool is_second_above = sides.height(swept.j, distance(swept.j)) > 0;
  if (is_first_below && is_second_above) return pending.add(swept);
  if (is_first_below == is_second_above) return pending.add({swept.j, swept.i, swept.point, swept.normal});

  const int stray = is_first_below ? swept.j : swept.i;
  std::vector<Break> around;
  for (const int j : pending.links_of(stray)) {
    if ((sides.height(j) < 0) == is_first_below) continue;
    around.push_back({stray, j, plane.foot(cloud.particles[stray].position),
                      is_first_below ? plane.normal : -plane.normal});
  }
  for (const Break& broken : around) pending.add(broken);
}

}  // namespace

Blade::Blade(Mesh mesh, const Pose& pose, Keyframes motion)
    : mesh_(std::move(mesh)),
      tree_(mesh_),
      bounds_(mesh_.bounds()),
      pose_(pose),
      motion_(std::move(motion)) {}

void Blade::sweep(const Paths& paths, double begin, double end, PendingBreaks& pending) const {
  const LiveBody& body = pending.body();
  // As the blade sees it, a path is straight only between keys, and while the blade turns little.
  constexpr double kMostTurn = 0.05;
  const double turn = motion_.travel(begin, end, 1) - motion_.travel(begin, end, 0);
  const int pieces = static_cast<int>(clamp(std::ceil(turn / kMostTurn), 1, 1000));
  std::vector<double> parts;
  for (int k = 1; k <= pieces; ++k) parts.push_back(static_cast<double>(k) / pieces);
  for (const Key& key : motion_.keys) {
    if (begin < key.time && key.time < end) parts.push_back((key.time - begin) / (end - begin));
  }
  std::ranges::sort(parts);

  const auto seen_at = [&](double part) {
    const Pose pose = motion_.moved(pose_, begin + (end - begin) * part);
    const Mat3d back = transposed(pose.rotation);
    std::vector<Vec3d> seen(body.count());
    for (int i = 0; i < body.count(); ++i)
      seen[i] = back * (paths.from[i] + (paths.to[i] - paths.from[i]) * part - pose.position);
    return seen;
  };
  std::vector<Vec3d> from = seen_at(0);
  for (const double part : parts) {
    std::vector<Vec3d> to = seen_at(part);
    sweep_straight({from, to}, pending);
    from = std::move(to);
  }
}

void Blade::sweep_straight(const Paths& paths, PendingBreaks& pending) const {
  const LiveBody& body = pending.body();
  Bounds<double> whole;
  for (int i = 0; i < body.count(); ++i)
    whole.add({min(paths.from[i], paths.to[i]), max(paths.from[i], paths.to[i])});
  if (!whole.overlaps(bounds_)) return;

  const Cloud& cloud = body.cloud();
  const std::vector<std::vector<int>> edges =
      body.is_cloth() ? whole_edges(body) : std::vector<std::vector<int>>();
  const std::vector<std::vector<int>>& bonds = body.is_cloth() ? edges : cloud.families;
  constexpr int kBatch = 16;
  for (int first = 0; first < body.count(); first += kBatch) {
    const int end = min(first + kBatch, body.count());
    std::array<double, kBatch> reach{};  // How far from its start each particle's bonds sweep.
    Bounds<double> batch;
    for (int i = first; i < end; ++i) {
      double squared = squared_length(paths.to[i] - paths.from[i]);
      for (const int j : bonds[i]) {
        if (i < j)
          squared = max(squared, max(squared_length(paths.from[j] - paths.from[i]),
                                     squared_length(paths.to[j] - paths.from[i])));
      }
      const Vec3d margin = Vec3d::all(reach[i - first] = 1.001 * std::sqrt(squared));
      batch.add({paths.from[i] - margin, paths.from[i] + margin});
    }
    for (const int triangle : tree_.overlapping(batch)) {
      const Facet facet(mesh_.corners(mesh_.triangles[triangle]));
      for (int i = first; i < end; ++i) {
        if (!facet.may_be_within(reach[i - first], paths.from[i])) continue;
        for (const int j : bonds[i]) {
          if (j < i || !facet.meets({paths.from[i], paths.from[j], paths.to[j], paths.to[i]})) continue;
          const double along =
              facet.height(paths.to[i]) / (facet.height(paths.to[i]) - facet.height(paths.to[j]));
          const double rise =
              facet.height(paths.from[j] + paths.to[j] - paths.from[i] - paths.to[i] + facet.corners[0]);
          cut({i, j,
               cloud.particles[i].position + cloud.bond(i, j) * (along >= 0 && along <= 1 ? along : 0.5),
               pull_back(cloud, paths.to, i, rise < 0 ? -facet.normal : facet.normal)},
              pending);
        }
      }
    }
  }
}

}  // namespace sinew
