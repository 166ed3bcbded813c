#include "fracture/overloads.h"

#include <algorithm>
#include <utility>

#include "exec/patch.h"
#include "geometry/edges.h"
#include "geometry/point_grid.h"

namespace sinew {
namespace {

/// The strain at which a particle's bonds fail. It is infinite if the material does not break.
double critical_strain(const LiveBody& body, int i) {
  const MaterialSettings& material = body.material_at(i);
  return material.breaks ? material.critical_stretch - 1 : std::numeric_limits<double>::infinity();
}

/// A bond's overload is its strain over the critical strain.
struct LoadedBond {
  int i, j;
  float overload;
};

using OverloadOf = std::function<float(int i, int j)>;

/// How taut the bonds around this one are, by direction.
Sym3<double> tension_around(const Cloud& cloud, const LoadedBond& seed, const OverloadOf& overload_of) {
  std::vector<int> near;
  std::ranges::set_union(cloud.families[seed.i], cloud.families[seed.j], std::back_inserter(near));
  auto tension = Sym3<double>::zero();
  for (const int i : near) {
    for (const int j : cloud.families[i]) {
      if (i < j) tension += outer(normalized(cloud.bond(i, j)) * max<double>(overload_of(i, j), 0));
    }
  }
  return tension;
}

/// The direction of the greatest tension, unless that would leave the bond whole.
Vec3d crack_normal(const Sym3<double>& tension, const Vec3d& along) {
  Vec3d normal = along;
  for (int round = 0; round < 12; ++round) normal = normalized(tension * normal);
  return dot(normal, along) > 0.4 ? normal : along;
}

/// Breaking all failing bonds would turn an evenly stretched body to dust, because nothing gets the time to
/// relax. So the worst go first, each with a disc of a crack, and shield the bonds on either side of that
/// disc. Returns the greatest overload that broke anything.
float crack_worst_first(std::vector<LoadedBond> failing, const OverloadOf& overload_of,
                        PendingBreaks& pending, bool tears_anything) {
  constexpr double kShieldRadius = 3;  // In spacings.
  const LiveBody& body = pending.body();
  std::ranges::stable_sort(failing, std::greater(), &LoadedBond::overload);
  FrontFinder fronts(pending);
  CrackGrower grower(pending, tears_anything);
  PointGrid grid(body.cloud().particles[0].position, kShieldRadius * body.spacing);
  std::vector<Plane> seeds;
  float worst = 0;
  for (const LoadedBond& bond : failing) {
    // The tip of a crack is more loaded than the rest, so this lets a crack run before others start.
    if (square(bond.overload) < worst) break;
    if (!pending.is_whole(bond.i, bond.j)) continue;
    Plane seed{plain_break(body.cloud(), bond.i, bond.j).point};
    bool is_shielded = false;
    grid.near(seed.point, kShieldRadius * body.spacing, [&](int k) {
      const bool is_along_edge = body.is_solid() && abs(seeds[k].height(seed.point)) < 0.3 * body.spacing;
      is_shielded = is_shielded ||
                    (length(seed.point - seeds[k].point) < kShieldRadius * body.spacing && !is_along_edge);
    });
    if (is_shielded) continue;

    const Sym3<double> tension = tension_around(body.cloud(), bond, overload_of);
    const Vec3d along = normalized(body.cloud().bond(bond.i, bond.j));
    seed.normal = crack_normal(tension, along);
    const std::optional<CrackFront> front = fronts.front_near(bond.i);
    const bool follows = front && abs(dot(front->plane.normal, seed.normal)) > 0.5;
    if (!(follows &&
          grower.extend(bond.i, *front, turned_gently(*front, steer(*front, tension)), bond.overload)) &&
        !grower.start(bond.i, seed, bond.overload) &&
        (pending.has_chosen_near(bond.i) || !grower.snap(bond.i, {seed.point, along}, bond.overload)))
      continue;
    grid.add(static_cast<int>(seeds.size()), seed.point);
    seeds.push_back(seed);
    worst = max(worst, bond.overload);
  }
  return worst;
}

}  // namespace

Overloads::Overloads(const World& world, const State& state)
    : world_(world),
      watch_(world.topology()),
      storage_(world.device()),
      counts_(world.device()),
      overloads_(world.device()) {
  kernel_.state = state;
  update_materials();
}

void Overloads::set_utmost_stretch(double stretch) {
  if (std::exchange(utmost_strain_, stretch - 1) != stretch - 1) update_materials();
}

void Overloads::update_materials() {
  std::vector<int> from;
  std::vector<float> lengths, inverse_allowances;
  first_bond_ = {0};
  to_.clear();
  for (int particle = 0; particle < world_.particles().cloth_end; particle = world_.body_at(particle).end()) {
    const LiveBody& body = world_.body_at(particle);
    std::vector<double> strains(body.count());
    for (int i = 0; i < body.count(); ++i) strains[i] = min(critical_strain(body, i), utmost_strain_);
    const bool can_break = std::ranges::any_of(strains, [](double strain) { return std::isfinite(strain); });
    const Edges edges = can_break && body.is_cloth() ? edges_of(body.rest.shell.triangles) : Edges();
    for (int i = 0; i < body.count() && can_break; ++i) {
      for (const int j : body.cloud().families[i]) {
        if (j < i || (body.is_cloth() && !edges.contains({i, j}))) continue;
        from.push_back(body.first + i);
        to_.push_back(body.first + j);
        lengths.push_back(static_cast<float>(length(body.cloud().bond(i, j))));
        inverse_allowances.push_back(static_cast<float>(1 / (min(strains[i], strains[j]) * lengths.back())));
      }
      first_bond_.push_back(static_cast<int>(to_.size()));
    }
    // Each body fills whole tiles, with bonds that cannot break.
    const int padded = round_up_to_tile(static_cast<int>(to_.size()));
    for (std::vector<int>* ends : {&from, &to_}) ends->resize(padded, body.first);
    for (std::vector<float>* values : {&lengths, &inverse_allowances}) values->resize(padded);
    first_bond_.back() = padded;
    first_bond_.resize(body.end() + 1, padded);
  }
  storage_ = Storage(world_.device());
  kernel_ = {world_.particles(),
             storage_.array(from),
             storage_.array(to_),
             storage_.field(lengths),
             storage_.field(inverse_allowances),
             kernel_.state,
             {},
             storage_.field<float>(to_.size()),
             counts_.data()};
}

/// Returns −1 if the bond is not watched.
int Overloads::find_bond(int i, int j) const {
  for (int bond = first_bond_[min(i, j)]; bond < first_bond_[min(i, j) + 1]; ++bond) {
    if (to_[bond] == max(i, j)) return bond;
  }
  return -1;
}

void Overloads::forget_broken_bonds() {
  Patch patch;
  known_breaks_.resize(world_.particles().body_count);
  for (size_t b = 0; b < known_breaks_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (size_t& k = known_breaks_[b]; k < body.topology.breaks().size(); ++k) {
      const Break& broken = body.topology.breaks()[k];
      if (const int bond = find_bond(body.first + broken.i, body.first + broken.j); bond >= 0)
        patch.set(kernel_.inverse_allowance, bond, 0.0F);
    }
  }
  patch.apply(world_.device());
}

void Overloads::examine(Records<Vec3f> move) {
  if (to_.empty()) return;
  if (watch_.take_change()) forget_broken_bonds();
  kernel_.move = move;
  reduce(world_.device(), static_cast<int>(to_.size()), kernel_);
  counts_.request();
  // Bonds that were failing are likely to fail again, and requesting their overloads now saves a wait later.
  has_requested_overloads_ = was_failing_;
  if (was_failing_) request_overloads();
}

void Overloads::request_overloads() {
  overloads_.request(kernel_.overloads.data(), to_.size() * sizeof(float));
}

BondLoad Overloads::choose_breaks(std::vector<PendingBreaks>& all_pending) {
  was_failing_ = !to_.empty() && counts_.get()[0] > 0;
  if (!was_failing_) return BondLoad::borne;
  if (!has_requested_overloads_) request_overloads();
  const auto* overloads = static_cast<const float*>(overloads_.get());
  float worst = 0;
  for (PendingBreaks& pending : all_pending) {
    const LiveBody& body = pending.body();
    std::vector<LoadedBond> failing;
    const float* const end = overloads + first_bond_[body.is_idle ? body.first : body.end()];
    const auto is_failing = [](float overload) { return overload > 1; };
    for (const float* at = overloads + first_bond_[body.first];
         (at = std::find_if(at, end, is_failing)) != end; ++at) {
      const auto bond = static_cast<int>(at - overloads);
      const auto owner =
          static_cast<int>(std::ranges::upper_bound(first_bond_, bond) - first_bond_.begin()) - 1;
      failing.push_back({owner - body.first, to_[bond] - body.first, overloads[bond]});
    }
    const auto overload_of = [&](int i, int j) {
      const int bond = find_bond(body.first + i, body.first + j);
      return bond < 0 ? 0.0F : overloads[bond];
    };
    if (!failing.empty())
      worst = max(worst,
                  crack_worst_first(std::move(failing), overload_of, pending, std::isfinite(utmost_strain_)));
  }
  constexpr float kFarPast = 1.3F;
  return bond_load(worst, kFarPast);
}

}  // namespace sinew
