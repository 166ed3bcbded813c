#include "fracture/cracks.h"

#include "fracture/sides.h"
#include "fracture/thin_sheet.h"

namespace sinew {
namespace {

// In spacings.
constexpr double kDiscRadius = 1.15;
constexpr double kWideDiscRadius = 1.8;
/// Branches this long have tips that are far enough apart to be told from each other.
constexpr double kForkLength = 3;
constexpr double kLongestBond = 1.5;

/// Half the angle between two branches (Adda-Bedia 2005).
constexpr double kForkAngle = 27 * kRadiansPerDegree;

/// A crack that would do nothing but take off a crumb needs this many times the load that can be borne.
constexpr double kCrumblingLoad = 4;

/// An island of bonds has at most this many particles. In a plate of two layers, that is two spacings long.
constexpr size_t kIslandOfSolid = 10, kIslandOfCloth = 5;

/// Adds the small islands of bonds that these cuts would leave between the faces of a crack. Those bear next
/// to nothing, so no criterion would notice them, but they would hold its pieces together.
void add_islands(Sides& sides, size_t most_particles, std::vector<Break>& cuts) {
  const auto is_cut = [&](const Break& bond) {
    return std::ranges::any_of(cuts, [&](const Break& cut) { return cut.i == bond.i && cut.j == bond.j; });
  };
  std::vector<int> ends;
  for (const Break& cut : cuts) ends.insert(ends.end(), {cut.i, cut.j});
  sort_without_repeats(ends);
  std::vector<int> seen;
  for (const int start : ends) {
    if (std::ranges::count(seen, start) > 0) continue;
    std::vector<int> island{start};
    std::vector<Break> bonds;
    for (size_t next = 0; next < island.size() && island.size() <= most_particles; ++next) {
      for (const Break& bond : sides.crossings_at(island[next])) {
        if (is_cut(bond)) continue;
        if (bond.i == island[next]) bonds.push_back(bond);
        if (const int other = bond.i + bond.j - island[next]; std::ranges::count(island, other) == 0)
          island.push_back(other);
      }
    }
    if (island.size() <= most_particles) cuts.insert(cuts.end(), bonds.begin(), bonds.end());
    seen.insert(seen.end(), island.begin(), island.end());
  }
}

}  // namespace

bool CrackGrower::start(int i, const Plane& plane, double load) {
  return add_disc(i, {plane, kDiscRadius}, load);
}

bool CrackGrower::snap(int i, const Plane& plane, double load) {
  if (add_disc(i, {.plane = plane, .radius = kDiscRadius, .keeps_sides = false}, load)) return true;
  if (load < kCrumblingLoad) return false;

  // A pin, a force or the pointer may pull on a lone particle, which then has to come off as a chip.
  const Cloud& cloud = body_.cloud();
  const size_t known = pending_.breaks().size();
  const double own = plane.height(cloud.particles[i].position);
  for (const int j : pending_.links_of(i)) {
    if (own * plane.height(cloud.particles[j].position) < 0 && may_crack(i, j))
      pending_.add({i, j, plain_break(cloud, i, j).point, own < 0 ? plane.normal : -plane.normal});
  }
  return pending_.breaks().size() > known;
}

bool CrackGrower::extend(int i, const CrackFront& front, const Vec3d& normal, double load) {
  Plane plane{front.plane.point, ThinSheet(body_, i, front.plane.normal).along(normal)};
  plane.point = plane.foot(body_.cloud().particles[i].position);
  const Vec3d ahead = normalized(across(front.ahead, plane.normal));
  const double behind = dot(front.plane.point - plane.point, ahead) - 0.5 * local_spacing(body_, i);
  // A front is ragged, so what is left to break may be a little way off.
  return add_disc(i, {plane, kDiscRadius, ahead, behind}, 1) ||
         (!pending_.has_chosen_near(i) && add_disc(i, {plane, kWideDiscRadius, ahead, behind}, load));
}

bool CrackGrower::fork(int i, const CrackFront& front) {
  bool has_broken = false;
  for (const double sine : {-std::sin(kForkAngle), std::sin(kForkAngle)}) {
    const Vec3d ahead = front.ahead * std::cos(kForkAngle) + front.plane.normal * sine;
    const Plane plane{front.plane.point, front.plane.normal * std::cos(kForkAngle) - front.ahead * sine};
    has_broken = add_disc(i, {plane, kForkLength, ahead, 0, false}, 1) || has_broken;
  }
  return has_broken;
}

bool CrackGrower::may_crack(int i, int j) const {
  return (tears_anything_ || body_.material_at(i).can_crack() || body_.material_at(j).can_crack()) &&
         !pending_.is_gripped(i, j);
}

bool CrackGrower::add_disc(int i, const Disc& disc, double load) {
  const Cloud& cloud = body_.cloud();
  const ThinSheet sheet(body_, i, disc.plane.normal);
  const Plane plane{disc.plane.point, sheet.along(disc.plane.normal)};
  const double spacing = local_spacing(body_, i);
  const auto is_in_disc = [&](const Break& cut) {
    // Behind its front, a crack that has turned would cut into one of its own faces. There it may break only
    // leftover bonds, both of whose ends have lost bonds already.
    const bool mops_up =
        disc.keeps_sides && min(cloud.particles[cut.i].lost, cloud.particles[cut.j].lost) > 0;
    if (dot(across(cut.point - plane.point, sheet.normal), disc.ahead) < disc.behind && !mops_up)
      return false;
    return cut.i == i || cut.j == i ||
           length(across(plane.foot(cut.point) - plane.point, sheet.normal)) < disc.radius * spacing;
  };
  Sides sides(pending_, plane, disc.keeps_sides);
  std::vector<Break> cuts;
  const double reach = (disc.radius + kLongestBond * max(body_.horizon / 2.3, 1.0)) * spacing;
  for (const int j : vicinity_.within(std::hypot(reach, sheet.thickness), plane.point, i)) {
    if (sides.height(j) < 0)
      std::ranges::copy_if(sides.crossings_at(j), std::back_inserter(cuts), is_in_disc);
  }
  if (disc.keeps_sides) add_islands(sides, body_.is_cloth() ? kIslandOfCloth : kIslandOfSolid, cuts);
  std::erase_if(cuts, [&](const Break& cut) { return !may_crack(cut.i, cut.j); });

  if (std::vector<Break> clean = pending_.without_crumbs(cuts); !clean.empty() || load < kCrumblingLoad)
    cuts = std::move(clean);
  for (const Break& cut : cuts) pending_.add(cut);
  return !cuts.empty();
}

}  // namespace sinew
