#include "fracture/fracture.h"

#include <algorithm>
#include <utility>

#include "exec/patch.h"
#include "fracture/cracks.h"
#include "geometry/edges.h"

namespace sinew {
namespace {

/// The strain at which a particle's bonds fail. It is infinite if the material does not break.
double critical_strain(const LiveBody& body, int i) {
  const MaterialSettings& material = body.material_in(body.rest.region_of(i));
  return material.breaks ? material.critical_stretch - 1 : std::numeric_limits<double>::infinity();
}

}  // namespace

Fracture::Fracture(const World& world, const State& state)
    : world_(world),
      watch_(world.topology()),
      storage_(world.device()),
      counts_(world.device()),
      overloads_(world.device()) {
  kernel_.state = state;
  update_materials();
}

void Fracture::set_utmost_stretch(double stretch) {
  if (std::exchange(utmost_strain_, stretch - 1) != stretch - 1) update_materials();
}

void Fracture::update_materials() {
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
int Fracture::find_bond(int i, int j) const {
  for (int bond = first_bond_[min(i, j)]; bond < first_bond_[min(i, j) + 1]; ++bond) {
    if (to_[bond] == max(i, j)) return bond;
  }
  return -1;
}

void Fracture::forget_broken_bonds() {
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

void Fracture::examine(Records<Vec3f> move) {
  if (to_.empty()) return;
  if (watch_.take_change()) forget_broken_bonds();
  kernel_.move = move;
  reduce(world_.device(), static_cast<int>(to_.size()), kernel_);
  counts_.request();
  // Bonds that were failing are likely to go on, and asking now saves a wait then.
  has_requested_overloads_ = was_failing_;
  if (was_failing_) request_overloads();
}

void Fracture::request_overloads() {
  overloads_.request(kernel_.overloads.data(), to_.size() * sizeof(float));
}

BondLoad Fracture::load() {
  if (to_.empty()) return BondLoad::borne;
  const Sums<float, 2> counts = counts_.get();
  was_failing_ = counts[0] > 0;
  return counts[1] > 0 ? BondLoad::far_too_much : counts[0] > 0 ? BondLoad::too_much : BondLoad::borne;
}

std::vector<std::vector<Break>> Fracture::choose_breaks() {
  if (!has_requested_overloads_) request_overloads();
  const auto* overloads = static_cast<const float*>(overloads_.get());
  std::vector<std::vector<Break>> breaks;
  for (const LiveBody& body : world_.bodies_without_colliders()) {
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
    breaks.push_back(grow_cracks(body, std::move(failing), [&](int i, int j) {
      const int bond = find_bond(body.first + i, body.first + j);
      return bond < 0 ? 0.0F : overloads[bond];
    }));
  }
  return breaks;
}

}  // namespace sinew
