#include "fracture/cracks.h"

#include <set>

#include "geometry/point_grid.h"

namespace sinew {
namespace {

// In spacings.
constexpr double kDiscRadius = 1.1;
constexpr double kShieldRadius = 3;

/// The direction in which the bonds around this one are most taut.
Vec3d crack_normal(const Cloud& cloud, const LoadedBond& seed, const OverloadOf& overload_of) {
  auto tension = Sym3<double>::zero();
  for (const int i : {seed.i, seed.j}) {
    for (const int j : cloud.families[i])
      tension += outer(normalized(cloud.bond(i, j)) * max<double>(overload_of(i, j), 0));
  }
  const Vec3d along = normalized(cloud.bond(seed.i, seed.j));
  Vec3d normal = along;
  for (int round = 0; round < 6; ++round) normal = normalized(tension * normal);
  return dot(normal, along) > 0.4 ? normal : along;
}

class CrackGrower {
 public:
  CrackGrower(const LiveBody& body, const OverloadOf& overload_of)
      : body_(body),
        cloud_(body.cloud()),
        overload_of_(overload_of),
        grid_(cloud_.particles[0].position, kShieldRadius * body.spacing) {}

  void try_seed(const LoadedBond& bond) {
    Break seed = plain_break(cloud_, bond.i, bond.j);
    if (broken_.contains({bond.i, bond.j}) || is_shielded(seed)) return;
    if (body_.is_solid()) seed.normal = crack_normal(cloud_, bond, overload_of_);
    grid_.add(static_cast<int>(seeds_.size()), seed.point);
    seeds_.push_back(seed);
    add(seed);
    if (body_.is_solid()) add_disc(seed);
  }

  std::vector<Break> breaks;

 private:
  /// A crack relieves what lies before and behind it, but not what lies along its edge.
  bool is_shielded(const Break& seed) const {
    const double reach = kShieldRadius * body_.spacing;
    bool is_shielded = false;
    grid_.near(seed.point, reach, [&](int k) {
      const Vec3d offset = seed.point - seeds_[k].point;
      const bool is_beside = body_.is_solid() && abs(dot(offset, seeds_[k].normal)) < 0.3 * body_.spacing;
      is_shielded = is_shielded || (length(offset) < reach && !is_beside);
    });
    return is_shielded;
  }

  void add(const Break& broken) {
    if (broken_.insert(std::minmax(broken.i, broken.j)).second) breaks.push_back(broken);
  }

  void add_disc(const Break& seed) {
    constexpr float kTaut = 0.1F;
    std::vector<int> near;
    std::ranges::set_union(cloud_.families[seed.i], cloud_.families[seed.j], std::back_inserter(near));
    const auto height = [&](int i) { return dot(cloud_.particles[i].position - seed.point, seed.normal); };
    for (const int i : near) {
      const double own = height(i);
      for (const int j : cloud_.families[i]) {
        const double other = height(j);
        if ((own < 0) == (other < 0)) continue;
        const Vec3d crossing = cloud_.particles[i].position + cloud_.bond(i, j) * (own / (own - other));
        if (squared_length(crossing - seed.point) < square(kDiscRadius * body_.spacing) &&
            overload_of_(i, j) > kTaut)
          add({i, j, crossing, seed.normal});
      }
    }
  }

  const LiveBody& body_;
  const Cloud& cloud_;
  const OverloadOf& overload_of_;
  PointGrid grid_;
  std::vector<Break> seeds_;
  std::set<std::pair<int, int>> broken_;
};

}  // namespace

std::vector<Break> grow_cracks(const LiveBody& body, std::vector<LoadedBond> failing,
                               const OverloadOf& overload_of) {
  if (failing.empty()) return {};
  std::ranges::stable_sort(failing, std::greater(), &LoadedBond::overload);
  // The tip of a crack is more loaded than the rest, so this lets a crack run before others start.
  const float least = std::sqrt(failing[0].overload);
  CrackGrower grower(body, overload_of);
  for (const LoadedBond& bond : failing) {
    if (bond.overload >= least) grower.try_seed(bond);
  }
  return std::move(grower.breaks);
}

}  // namespace sinew
