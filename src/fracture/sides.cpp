#include "fracture/sides.h"

#include "fracture/vicinity.h"

namespace sinew {

std::optional<double> Sides::known_height(int i) {
  const auto [entry, is_new] = heights_.try_emplace(i);
  if (is_new && keeps_sides_) entry->second = pending_.known_height(i, plane_);
  return entry->second;
}

bool Sides::is_likely_below(int i, double plain) {
  const auto known = known_height(i);
  return known ? *known < 0 : (plain < 0) != is_shaved(i, plain);
}

double Sides::height(int i, double plain) {
  if (const auto known = known_height(i)) return *known;
  const double spacing = local_spacing(body_, i);
  bool is_below = is_likely_below(i, plain);
  if (abs(plain) < spacing && is_better_across(i, is_below)) is_below = !is_below;
  const double distance = max(is_below == (plain < 0) ? abs(plain) : 0, kLeastHeight * spacing);
  return *(heights_[i] = is_below ? -distance : distance);
}

std::vector<Break> Sides::crossings_at(int i) {
  const Cloud& cloud = body_.cloud();
  std::vector<Break> crossings;
  const double own = height(i);
  for (const int j : pending_.links_of(i)) {
    const double other = height(j);
    if ((own < 0) == (other < 0)) continue;
    crossings.push_back({own < 0 ? i : j, own < 0 ? j : i,
                         cloud.particles[i].position + cloud.bond(i, j) * (own / (own - other)),
                         plane_.normal});
  }
  return crossings;
}

/// Whether a plane runs just under the surface at a particle, and would shave it off. At the root of a notch,
/// this is what puts its two faces on different sides.
bool Sides::is_shaved(int i, double plain) const {
  constexpr double kThinnest = 0.6;  // In spacings.
  const Cloud& cloud = body_.rest.cloud;
  if (!cloud.particles[i].is_outer ||
      cloud.particles[i].depth + abs(plain) > kThinnest * local_spacing(body_, i))
    return false;
  Vec3d inward{};
  for (const int j : cloud.families[i])
    inward += normalized(cloud.bond(i, j)) / static_cast<double>(cloud.families[i].size());
  if (body_.is_solid() && body_.has_shell()) {
    // Tetrahedra are too uneven for the mean bond to point inward, so the shell's normal is used.
    inward = {};
    for (const int corner : body_.topology.shell_corners_at(i))
      inward -= body_.rest.shell.area_vector(body_.rest.shell.triangles[corner / 3]);
    inward = normalized(inward);
  }
  return dot(inward, plane_.normal) * (plain < 0 ? 1 : -1) > max(0.2, 0.6 * length(inward));
}

/// A solid's particle crosses over if it would be a chip, with too little to hold it on its own side.
bool Sides::is_better_across(int i, bool is_below) {
  if (body_.is_cloth()) return count_strays(i, !is_below) < count_strays(i, is_below);
  if (!body_.cloud().particles[i].is_outer) return false;
  constexpr int kFewestBonds = 3;
  const std::vector<int> links = pending_.links_of(i);
  const auto beside = std::ranges::count_if(links, [&](int j) { return is_likely_below(j) == is_below; });
  return beside < kFewestBonds && std::ssize(links) - beside > kFewestBonds;
}

/// Cloth holds together by whole triangles, so each vertex needs one that is all on its own side. This counts
/// the vertices that would be left with none, if this one took a side. Its own lack counts for less, because
/// its neighbours can still be moved to make up for that.
int Sides::count_strays(int i, bool is_below) {
  const auto has_triangle = [&](int v, bool side, auto is_on_side) {
    return std::ranges::any_of(body_.topology.shell_corners_at(v), [&](int corner) {
      const Triangle& t = body_.rest.shell.triangles[corner / 3];
      return pending_.is_whole(t) &&
             std::ranges::all_of(t, [&](int j) { return j == i ? is_below == side : is_on_side(j, side); });
    });
  };
  const auto is_likely = [&](int j, bool side) { return is_likely_below(j) == side; };
  const auto is_possible = [&](int j, bool side) { return !known_height(j) || is_likely(j, side); };
  int strays = has_triangle(i, is_below, is_likely) ? 0 : has_triangle(i, is_below, is_possible) ? 1 : 2;
  for (const int j : pending_.links_of(i)) {
    if (known_height(j) && !has_triangle(j, is_likely_below(j), is_possible)) strays += 2;
  }
  return strays;
}

}  // namespace sinew
