#include "contact/blade.h"

#include "geometry/crossing.h"

namespace sinew {
namespace {

/// The normal at rest of a plane that now has this one, near a particle.
Vec3d pull_back(const Cloud& cloud, std::span<const Vec3d> positions, int i, const Vec3d& normal) {
  auto shape = Sym3<double>::identity(1e-6 * square(cloud.spacing));
  Vec3d rise{};
  for (const int j : cloud.families[i]) {
    shape += outer(cloud.bond(i, j));
    rise += cloud.bond(i, j) * dot(normal, positions[j] - positions[i]);
  }
  return normalized(solve(shape, rise));
}

}  // namespace

Blade::Blade(Mesh mesh, const Pose& pose, Keyframes motion)
    : mesh_(std::move(mesh)),
      tree_(mesh_),
      bounds_(mesh_.bounds()),
      pose_(pose),
      motion_(std::move(motion)) {}

void Blade::sweep(const Body& body, const Paths& paths, double begin, double end,
                  std::vector<Break>& breaks) const {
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
    sweep_straight(body, {from, to}, breaks);
    from = std::move(to);
  }
}

void Blade::sweep_straight(const Body& body, const Paths& paths, std::vector<Break>& breaks) const {
  // A bit for each face of the blade's box that a whole path is beyond.
  std::vector<char> beyond(body.count());
  char all_beyond = 63;
  for (int i = 0; i < body.count(); ++i) {
    const Vec3d below = bounds_.low - max(paths.from[i], paths.to[i]);
    const Vec3d above = min(paths.from[i], paths.to[i]) - bounds_.high;
    int bits = 0;
    for (int k = 0; k < 3; ++k) bits |= (below[k] > 0 ? 1 << k : 0) | (above[k] > 0 ? 8 << k : 0);
    beyond[i] = static_cast<char>(bits);
    all_beyond = static_cast<char>(all_beyond & bits);
  }
  if (all_beyond != 0) return;

  const Cloud& cloud = body.cloud;
  const auto try_bond = [&](int i, int j) {
    if ((beyond[i] & beyond[j]) != 0 || !cloud.are_bonded(i, j)) return;
    const auto hit = meet(paths, i, j);
    if (!hit) return;
    const Vec3d normal = pull_back(cloud, paths.to, i, mesh_.area_vector(mesh_.triangles[hit->triangle]));
    breaks.push_back({i, j, cloud.particles[i].position + cloud.bond(i, j) * hit->along, normal});
  };
  if (body.is_cloth()) {
    for (const Triangle& t : body.shell.triangles) {
      for (int k = 0; k < 3; ++k) try_bond(min(t[k], t[(k + 1) % 3]), max(t[k], t[(k + 1) % 3]));
    }
    return;
  }
  for (int i = 0; i < body.count(); ++i) {
    for (const int j : cloud.families[i]) {
      if (i < j) try_bond(i, j);
    }
  }
}

/// A bond sweeps out two triangles. Either an edge of those passes through the blade, or an edge of the blade
/// through those.
std::optional<Blade::Hit> Blade::meet(const Paths& paths, int i, int j) const {
  const std::array corners{paths.from[i], paths.from[j], paths.to[j], paths.to[i]};
  const auto hit_at = [&](const Vec3d& point, int triangle) {
    // Where the blade's plane parts the bond, if it does.
    const Vec3d normal = mesh_.area_vector(mesh_.triangles[triangle]);
    const double along = dot(point - paths.to[i], normal) / dot(paths.to[j] - paths.to[i], normal);
    return Hit{along >= 0 && along <= 1 ? along : 0.5, triangle};
  };
  const auto crossing = [](const Vec3d& a, const Vec3d& b,
                           const std::array<Vec3d, 3>& triangle) -> std::optional<Vec3d> {
    const auto time = line_crossing(a, b - a, triangle);
    if (!time || *time < 0 || *time > 1) return std::nullopt;
    return a + (b - a) * *time;
  };

  Bounds<double> swept;
  for (const Vec3d& corner : corners) swept.add(corner);
  for (const int triangle : tree_.overlapping(swept)) {
    const auto blade = mesh_.corners(mesh_.triangles[triangle]);
    for (const int half : {1, 3}) {
      const std::array bond{corners[0], corners[half], corners[2]};
      for (int k = 0; k < 3; ++k) {
        auto point = crossing(bond[k], bond[(k + 1) % 3], blade);
        if (!point) point = crossing(blade[k], blade[(k + 1) % 3], bond);
        if (point) return hit_at(*point, triangle);
      }
    }
  }
  return std::nullopt;
}

}  // namespace sinew
