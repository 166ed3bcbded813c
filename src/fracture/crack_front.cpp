#include "fracture/crack_front.h"

#include "fracture/thin_sheet.h"

namespace sinew {
namespace {

// These two lengths are in spacings.
constexpr double kFrontRadius = 2.5;    ///< The breaks within this radius locate a crack's front.
constexpr double kFarthestFront = 1.6;  ///< A particle is at a front only within this distance of it.

/// Where the shear is over this part of the opening stress, a crack kinks at once.
constexpr double kSharpShear = 0.6;

/// Under less shear, a crack takes only this fraction of its turn in each disc, and it always takes only a
/// fraction of its twist. That smooths the steps of the lattice out of its path.
constexpr double kTurnPart = 0.6;
constexpr double kTwistPart = 0.2;

/// A crack that is running turns by no more than this in a disc.
constexpr double kMostTurn = 8 * kRadiansPerDegree;

}  // namespace

/// The direction of the greatest tension would not do. At a tip the tension is nearly the same along the
/// crack as across it, so that direction flips at the least cause.
Vec3d steer(const CrackFront& front, const Sym3<double>& tension, const Vec3d& drive) {
  const Vec3d& normal = front.plane.normal;
  const Vec3d edge = normalized(cross(normal, front.ahead));
  const Vec3d traction = tension * normal;
  // These three are in the ratio of the stress intensities of modes I, II and III. The mean stress around a
  // tip shows only two thirds of mode II.
  const double opening = max(dot(traction, normal), 0.0);
  const double sliding = 1.5 * dot(traction, front.ahead);
  const double tearing = dot(traction, edge);

  // The hoop stress is greatest at this angle (Erdogan and Sih 1963). If the angle is small, the direction of
  // J gives it with less noise.
  double kink = 2 * std::atan2(2 * sliding, opening + std::sqrt(square(opening) + 8 * square(sliding)));
  if (abs(sliding) < kSharpShear * opening)
    kink = kTurnPart * (drive == Vec3d{} ? kink : -std::asin(clamp(dot(normalized(drive), normal), -1, 1)));
  const double twist = kTwistPart * std::atan2(tearing, opening + abs(sliding));
  return normalized(normal * std::cos(kink) + front.ahead * std::sin(kink) + edge * twist);
}

Vec3d turned_gently(const CrackFront& front, const Vec3d& normal) {
  const Vec3d& before = front.plane.normal;
  if (dot(before, normal) >= std::cos(kMostTurn)) return normal;
  return before * std::cos(kMostTurn) + normalized(across(normal, before)) * std::sin(kMostTurn);
}

/// A break is on the edge if its ends still have a neighbour in common.
bool FrontFinder::is_on_edge(const Break& broken) const {
  const Cloud& cloud = body_.cloud();
  return body_.piece_of(broken.i) == body_.piece_of(broken.j) &&
         std::ranges::any_of(cloud.families[broken.i], [&](int k) { return cloud.are_bonded(broken.j, k); });
}

bool FrontFinder::is_near_front(int i) const {
  const auto is_on_front = [&](int j) {
    bool is_found = false;
    pending_.for_each_old_break(j, [&](const Break& broken) { is_found = is_found || is_on_edge(broken); });
    return is_found;
  };
  return is_on_front(i) || std::ranges::any_of(body_.cloud().families[i], is_on_front);
}

std::optional<CrackFront> FrontFinder::front_near(int i) {
  if (!body_.is_broken()) return std::nullopt;
  const Cloud& cloud = body_.cloud();
  const double spacing = local_spacing(body_, i);
  const Vec3d& at = cloud.particles[i].position;
  const auto distance = [&](const Break* broken) { return length(broken->point - at) / spacing; };
  std::vector<const Break*> breaks;
  const Break* nearest = nullptr;
  double least = kFarthestFront;
  for (const int j : vicinity_.within(kFrontRadius * spacing, at, i)) {
    pending_.for_each_old_break(j, [&](const Break& broken) {
      breaks.push_back(&broken);
      if (distance(&broken) >= least || !is_on_edge(broken)) return;
      nearest = &broken;
      least = distance(nearest);
    });
  }
  if (!nearest) return std::nullopt;
  std::erase_if(breaks, [&](const Break* broken) {
    return abs(dot(broken->normal, nearest->normal)) < kParallel ||
           abs(dot(broken->point - nearest->point, nearest->normal)) > spacing;
  });

  Vec3d middle{};
  for (const Break* broken : breaks) middle += broken->point / static_cast<double>(breaks.size());
  const Vec3d ahead = ThinSheet(body_, i, nearest->normal).along(across(at - middle, nearest->normal));

  // The breaks that count most are those near the particle, and farthest ahead.
  Vec3d point{}, normal{}, tip{};
  double total = 0;
  for (const Break* broken : breaks) {
    const double weight = std::exp(3 * dot(broken->point - at, ahead) / spacing - square(distance(broken)));
    point += broken->point * weight;
    normal += broken->normal * copysign(weight, dot(broken->normal, nearest->normal));
    tip += plain_break(cloud, broken->i, broken->j).point * weight;
    total += weight;
  }
  if (!(total > 0)) return std::nullopt;
  return CrackFront{{point / total, normalized(normal)}, ahead, tip / total};
}

Wake FrontFinder::wake_of(int i, const CrackFront& front, double spacings) {
  const Cloud& cloud = body_.cloud();
  const double spacing = local_spacing(body_, i);
  const auto is_on_face = [&](int j) {
    return cloud.particles[j].lost > 0 &&
           length(cloud.particles[j].position - front.plane.point) < spacings * spacing;
  };
  Wake wake;
  for (const int j : vicinity_.reached_from(i, is_on_face)) {
    pending_.for_each_old_break(j, [&](const Break& broken) {
      const Vec3d back = (front.plane.point - broken.point) / spacing;
      const double behind = dot(back, front.ahead);
      wake.is_straight = wake.is_straight && abs(dot(back, front.plane.normal)) < 0.5 + 0.2 * abs(behind);
      if (behind <= wake.length) return;
      wake.length = behind;
      wake.first_break = static_cast<int>(&broken - body_.topology.breaks().data());
    });
  }
  return wake;
}

std::optional<Plane> FrontFinder::crack_beside(int i, const Plane& plane, double distance) {
  std::optional<Plane> nearest;
  const auto consider = [&](const Break& broken) {
    if (abs(dot(broken.normal, plane.normal)) < kParallel || length(broken.point - plane.point) > distance)
      return;
    nearest = {broken.point, broken.normal};
    distance = length(broken.point - plane.point);
  };
  for (const int j : vicinity_.within(distance, plane.point, i)) pending_.for_each_break(j, consider);
  return nearest;
}

}  // namespace sinew
