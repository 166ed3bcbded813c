#include "fracture/crack_sites.h"

#include "fracture/thin_sheet.h"

namespace sinew {
namespace {

// A particle's *flaw load* is its stress over √(E G / spacing), which would drive a crack of about half a
// spacing. A material that is given no strength takes that stress as its strength. The particle at a tip has
// about 0.7 as its crack starts to run, and up to twice that if the sampling is uneven.

/// J comes from a ring around a tip, and is slow to notice that the tip has moved. So the tip itself must be
/// loaded.
constexpr double kLeastAtTip = 0.4;
/// A part of a front that has fallen behind gives way at this flaw load, whatever J says.
constexpr double kMostAtTip = 1.5;
/// The J-integrals of a ligament's two edges cancel. So a tip whose load by J is below kLeastAccountedFor
/// times its flaw load counts as a ligament, and gives way at a load of kMostInLigament.
constexpr double kLeastAccountedFor = 0.45, kMostInLigament = 0.7;

/// A section is examined once a particle reaches this fraction of the strength. The fraction is lower at a
/// surface, because in bending the surface of a thin solid bears over three times what its outer particles
/// show.
constexpr double kNearStrength = 0.9, kNearStrengthAtSurface = 0.27;

/// The work of tension at a flaw load of 1.
double flaw_work(const LiveBody& body, int i) {
  return body.material_at(i).fracture_energy / (2 * local_spacing(body, i));
}

}  // namespace

Alert alert_for(const LiveBody& body, int i, const Notches& notches) {
  const MaterialSettings& material = body.material_at(i);
  if (material.fracture_energy == 0) return {};
  const Cloud& cloud = body.cloud();
  const auto is_bare = [&](int j) { return cloud.particles[j].lost > 0; };
  const bool may_be_tip =
      notches.is_beside(i) || is_bare(i) || std::ranges::any_of(cloud.families[i], is_bare);
  const double for_tip = may_be_tip ? 1 / square(kLeastAtTip) : 0;
  const double part = body.is_solid() && cloud.particles[i].is_outer ? kNearStrengthAtSurface : kNearStrength;
  if (material.strength == 0)
    return {0, static_cast<float>(max(for_tip, 1 / square(part)) / flaw_work(body, i))};
  return {static_cast<float>(1 / (part * material.strength)),
          static_cast<float>(for_tip / flaw_work(body, i))};
}

std::vector<CrackSite> SiteFinder::find() {
  std::vector<std::pair<double, int>> tips, flaws;
  for (int i = 0; i < body_.count(); ++i) {
    if (!(field_.tension(i).alert > 1)) continue;
    const bool is_loaded = flaw_load(i) > kLeastAtTip || strength_load(i) > kNearStrength;
    if (is_loaded && (notches_.is_beside(i) || fronts_.is_near_front(i))) {
      tips.emplace_back(-flaw_load(i), i);
    } else if (may_start_crack(i)) {
      flaws.emplace_back(-strength_load(i), i);
    }
  }
  std::ranges::sort(tips);
  std::vector<CrackSite> sites;
  for (const auto& [order, i] : tips) {
    if (is_covered_[i] != 0) continue;
    // The most loaded particle can lie just too far from a tip to find it, and must not hide those that do.
    if (const std::optional<CrackSite> site = tip_at(i)) {
      sites.push_back(*site);
    } else {
      flaws.emplace_back(-strength_load(i), i);
    }
  }
  std::ranges::sort(flaws);
  for (const auto& [order, i] : flaws) {
    if (is_covered_[i] == 0) sites.push_back(flaw_at(i));
  }
  return sites;
}

double SiteFinder::flaw_load(int i, const Tension<float>& tension) const {
  const double limit = flaw_work(body_, i);
  return limit > 0 ? copysign(std::sqrt(abs(tension.work) / limit), tension.work) : 0;
}

double SiteFinder::strength_load(int i, const Tension<float>& tension) const {
  const double strength = body_.material_at(i).strength;
  return strength > 0 ? tension.stress / strength : flaw_load(i, tension);
}

/// A quick test: no neighbour is much more loaded, and the load might reach the strength by the surface.
bool SiteFinder::may_start_crack(int i) const {
  const double own = strength_load(i);
  double least = own;
  for (const int j : body_.cloud().families[i]) {
    const double other = strength_load(j);
    if (other > 1.03 * own) return false;
    least = min(least, other);
  }
  return own + 2.5 * (own - least) > kNearStrength;
}

/// E is taken as stress over strain, as they are at the particle.
double SiteFinder::irwin_length(int i) const {
  const MaterialSettings& material = body_.material_at(i);
  if (material.strength == 0) return local_spacing(body_, i);
  const Tension<float> tension = field_.tension(i);
  if (!(tension.work > 0)) return 0;
  return square(tension.stress / material.strength) / (2 * tension.work) * material.fracture_energy;
}

Plane SiteFinder::new_plane_at(int i) {
  const Cloud& cloud = body_.cloud();
  const Vec3d normal = field_.pull_around(i, cloud.particles[i].position);
  if (cloud.families[i].empty()) return {cloud.particles[i].position, normal};
  const int j = std::ranges::max(cloud.families[i], {}, [&](int k) {
    const Vec3d bond = cloud.bond(i, k);
    return (field_.tension(i).stress + field_.tension(k).stress) * square(dot(normalized(bond), normal)) /
           std::sqrt(length(bond));
  });
  const Vec3d middle = plain_break(cloud, i, j).point;
  return {middle, field_.pull_around(i, middle)};
}

double SiteFinder::section_load(int i, const Plane& plane, bool is_new) {
  const double radius = irwin_length(i);
  const StressField::Section section = field_.section(
      i, plane, radius, is_new, [&](int j) { return strength_load(j, field_.tension(j, plane.normal)); });
  const double covered = is_new ? max(radius / 3, 1.2 * local_spacing(body_, i)) : 0;
  for (const int j : section.particles) {
    if (length(body_.cloud().particles[j].position - plane.point) < covered) is_covered_[j] = 1;
  }
  return section.load;
}

/// Returns the root of a notch as if it were a crack's front.
CrackFront SiteFinder::front_of_notch(int i) {
  const auto [point, ahead] = notches_.root_near(i);
  const Vec3d normal = normalized(across(field_.pull_around(i, point), ahead));
  // The crack has to pass between the particles.
  const double height = dot(body_.cloud().particles[i].position - point, normal);
  const double least = 0.2 * local_spacing(body_, i);
  return {{point + normal * (height - copysign(max(abs(height), least), height)), normal}, ahead, point};
}

CrackSite SiteFinder::flaw_at(int i) {
  const Plane plane = new_plane_at(i);
  return {CrackSite::Kind::flaw, i, section_load(i, plane, true), plane};
}

std::optional<CrackSite> SiteFinder::tip_at(int i) {
  const Cloud& cloud = body_.cloud();
  const double spacing = local_spacing(body_, i);
  std::optional<CrackFront> front = fronts_.front_near(i);
  const bool is_notch = !front && notches_.is_beside(i);
  if (is_notch) front = front_of_notch(i);
  if (!front) return std::nullopt;
  const Vec3d tip = front->tip + front->ahead * (0.5 * spacing);
  const Vec3d drive = across(field_.release_rate(i, tip), ThinSheet(body_, i, front->plane.normal).normal);
  if (dot(normalized(drive), front->ahead) > 0.5)
    front->ahead = normalized(across(drive, front->plane.normal));

  // This site stands for all the particles around its own part of the edge.
  const Vec3d edge = normalized(cross(front->plane.normal, front->ahead));
  for (const int j : vicinity_.within(2.3 * spacing, cloud.particles[i].position, i)) {
    if (abs(dot(cloud.bond(i, j), edge)) < 0.7 * spacing) is_covered_[j] = 1;
  }

  const double by_energy = std::sqrt(length(drive) / body_.material_at(i).fracture_energy);
  const double own = flaw_load(i);
  CrackSite site{is_notch ? CrackSite::Kind::notch : CrackSite::Kind::tip,
                 i,
                 min(by_energy, own / kLeastAtTip),
                 {tip, steer(*front, field_.stress_around(i, tip), drive)},
                 front};
  if (is_notch)
    return site.load > 1 && length(tip - cloud.particles[i].position) < 2 * spacing ? site : flaw_at(i);
  site.load = max(max(site.load, own / kMostAtTip), section_load(i, site.plane, false));
  const double local = min(own, strength_load(i));
  const bool is_ligament = by_energy < kLeastAccountedFor * own;
  if (local > (is_ligament ? kMostInLigament : kMostAtTip)) {
    site.kind = CrackSite::Kind::ligament;
    site.load = max(site.load, is_ligament ? local / kMostInLigament : 0);
  }
  return site;
}

}  // namespace sinew
