#include "fracture/notches.h"

#include "fracture/vicinity.h"
#include "geometry/triangle_tree.h"

namespace sinew {
namespace {

/// Two particles face each other across a notch if they are within kWidest spacings, and no path between them
/// along bonds is shorter than kDetour times their distance. That takes in a V of up to about 80°.
constexpr double kWidest = 3.2;
constexpr double kDetour = 1.55;

bool leads_to(const Cloud& cloud, int from, int goal, double within, int bonds) {
  if (length(cloud.bond(from, goal)) > within) return false;
  if (from == goal || cloud.are_bonded(from, goal)) return true;
  return bonds > 1 && std::ranges::any_of(cloud.families[from], [&](int next) {
           return leads_to(cloud, next, goal, within - length(cloud.bond(from, next)), bonds - 1);
         });
}

/// Returns the outward direction at a vertex on a free edge of cloth, or zero for any other vertex.
Vec3d out_of_edge(const LiveBody& body, int i) {
  const Cloud& cloud = body.rest.cloud;
  const std::span<const int> corners = body.topology.shell_corners_at(i);
  const auto triangle = [&](int corner) { return body.rest.shell.triangles[corner / 3]; };
  Vec3d out{};
  for (const int corner : corners) {
    for (const int k : {1, 2}) {
      const int j = triangle(corner)[(corner + k) % 3], third = triangle(corner)[(corner + 3 - k) % 3];
      const auto has_edge = [&](int other) { return std::ranges::count(triangle(other), j) > 0; };
      if (std::ranges::count_if(corners, has_edge) == 1)
        out -= normalized(across(cloud.bond(i, third), normalized(cloud.bond(i, j))));
    }
  }
  return normalized(out);
}

/// Tests whether the body's shape has a gap between two particles. A detour along bonds does not prove one,
/// because thin or uneven elements make detours too.
class Gaps {
 public:
  explicit Gaps(const LiveBody& body) : body_(body) {
    if (body.is_solid()) tree_.emplace(body.rest.surface);
  }

  bool may_border(int i) const {
    return tree_ ? body_.rest.cloud.particles[i].is_outer : out_of_edge(body_, i) != Vec3d{};
  }

  bool part(int i, int j) const {
    const Vec3d chord = body_.rest.cloud.bond(i, j);
    if (!tree_) {
      const Vec3d own = out_of_edge(body_, i), other = out_of_edge(body_, j);
      return dot(own, other) < 0 && dot(own - other, normalized(chord)) > -0.5;
    }
    // The ends may be on the surface, and the chord along it.
    const Mesh& mesh = body_.rest.surface;
    const Vec3d from = body_.rest.cloud.particles[i].position, middle = from + chord / 2;
    const auto goes_through = [&](const std::pair<double, int>& crossing) {
      return abs(dot(normalized(mesh.area_vector(mesh.triangles[crossing.second])), normalized(chord))) > 0.1;
    };
    return std::ranges::any_of(tree_->crossings(from + chord * 0.01, from + chord * 0.99), goes_through) ||
           (abs(tree_->winding(middle)) < 0.5 && tree_->nearest(middle, 0.01 * length(chord)).triangle < 0);
  }

 private:
  const LiveBody& body_;
  std::optional<TriangleTree> tree_;
};

/// For each particle, the nearest one that it faces across a notch, or −1.
std::vector<int> find_opposites(const LiveBody& body) {
  const Cloud& cloud = body.rest.cloud;
  PointGrid grid(cloud.particles[0].position, kWidest * body.spacing);
  const Gaps gaps(body);
  for (int i = 0; i < cloud.count(); ++i) {
    if (gaps.may_border(i)) grid.add(i, cloud.particles[i].position);
  }
  std::vector<int> opposites(cloud.count(), -1);
  for (int i = 0; i < cloud.count(); ++i) {
    if (!gaps.may_border(i)) continue;
    double nearest = kWidest * local_spacing(body, i);
    grid.near(cloud.particles[i].position, nearest, [&](int j) {
      const double distance = length(cloud.bond(i, j));
      if (distance >= nearest || leads_to(cloud, i, j, kDetour * distance, 5) || !gaps.part(i, j)) return;
      nearest = distance;
      opposites[i] = j;
    });
  }
  return opposites;
}

}  // namespace

Notches::Notches(const LiveBody& body)
    : body_(body),
      is_beside_(body.count()),
      grid_(body.rest.cloud.particles[0].position, kWidest * body.spacing) {
  const Cloud& cloud = body.rest.cloud;
  const std::vector<int> opposites = find_opposites(body);
  for (int i = 0; i < cloud.count(); ++i) {
    const int j = opposites[i];
    // A particle that lies behind another is not on a face of the notch.
    if (j < 0 || opposites[j] < 0 ||
        length(cloud.bond(i, j)) > length(cloud.bond(j, opposites[j])) + 0.5 * local_spacing(body, i))
      continue;
    gaps_.push_back(cloud.particles[i].position + cloud.bond(i, j) / 2);
    grid_.add(static_cast<int>(gaps_.size()) - 1, gaps_.back());
    is_beside_[i] = true;
    for (const int k : cloud.families[i]) {
      is_beside_[k] = true;
      // A blunt root lies some way beyond the last of the particles that face each other.
      for (const int beyond : cloud.families[k])
        is_beside_[beyond] =
            is_beside_[beyond] || length(cloud.bond(i, beyond)) < kWidest * local_spacing(body, i);
    }
  }
}

Notches::Root Notches::root_near(int i) const {
  const Vec3d& at = body_.rest.cloud.particles[i].position;
  const double spacing = local_spacing(body_, i);
  const auto mean_gap = [&](const Vec3d& around, double width) {
    Vec3d sum{};
    double total = 0;
    grid_.near(around, 2 * kWidest * spacing, [&](int k) {
      const double weight = std::exp(-squared_length(gaps_[k] - around) / square(width * spacing));
      sum += gaps_[k] * weight;
      total += weight;
    });
    return total > 0 ? sum / total : around;
  };
  const Vec3d nearest = mean_gap(at, 1);
  const Vec3d ahead = normalized(nearest - mean_gap(nearest, 4));
  return {nearest + ahead * max(dot(at - nearest, ahead) - 0.5 * spacing, 0.0), ahead};
}

}  // namespace sinew
