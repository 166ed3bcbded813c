#include "solver/coarse/patches.h"

#include <utility>

#include "solver/coarse/patch_layout.h"

namespace sinew {
namespace {

/// `list_of(item)` is a range of PatchLayout::Weight.
template <class ListOf>
WeightedLists tabulate_weights(int count, ListOf list_of, Storage& storage) {
  std::vector<int> first_row{0};
  std::vector<int> items;
  std::vector<float> weights;
  for (int tile = 0; tile < count; tile += kTile) {
    for (int own = tile; own < min(tile + kTile, count); ++own) {
      for (size_t entry = static_cast<size_t>(first_row.back()) * kTile + (own - tile);
           const auto& [item, weight] : list_of(own)) {
        items.resize(max(items.size(), (entry / kTile + 1) * kTile));
        weights.resize(items.size());
        items[entry] = item;
        weights[entry] = weight;
        entry += kTile;
      }
    }
    first_row.push_back(static_cast<int>(items.size() / kTile));
  }
  return {storage.array(first_row), storage.array(items), storage.field(weights)};
}

}  // namespace

Patches::Patches(const World& world, Records<Vec3f> residual) : device_(world.device()), storage_(device_) {
  const PatchLayout layout(world);
  count_ = static_cast<int>(layout.patches.size());
  std::vector<int> first_member{0};
  std::vector<int> members;
  std::vector<float> weights, per_diagonal, ties;
  for (const PatchLayout::Patch& patch : layout.patches) {
    for (const auto& [particle, weight] : patch.members) {
      members.push_back(particle);
      weights.push_back(weight);
    }
    first_member.push_back(round_up_to_tile(static_cast<int>(members.size())));
    members.resize(first_member.back(), patch.members.front().of);
    weights.resize(members.size());
    per_diagonal.push_back(static_cast<float>(1 / patch.diagonal));
    ties.push_back(0);
    for (const PatchLayout::Weight& link : patch.links) ties.back() += link.value;
  }

  load_.first_member = storage_.array(first_member);
  load_.members = storage_.array(members);
  load_.weights = storage_.field(weights);
  load_.per_diagonal = storage_.field(per_diagonal);
  load_.ties = storage_.field(ties);
  load_.resistance = storage_.records<Resistance<float>>(world.particles().cloth_end);
  load_.residual = residual;
  load_.body_of_tile = world.particles().body_of_tile;
  load_.links = tabulate_weights(
      count_, [&](int patch) -> const auto& { return layout.patches[patch].links; }, storage_);
  storage_.allocate(round_up_to_tile(count_ + 1), load_.loads, load_.held, load_.inverse_diagonal,
                    load_.moves, spare_moves_);
  patches_of_particle_ = tabulate_weights(
      static_cast<int>(layout.patches_of_particle.size()),
      [&](int own) -> const auto& { return layout.patches_of_particle[own]; }, storage_);
}

PatchCorrection Patches::correct(Gate gate, Gate renews) {
  // The Chebyshev iterations damp the eigenvalues of the Jacobi-preconditioned matrix from kLowest up to 2,
  // which bounds its spectrum.
  constexpr int kIterations = 3;
  constexpr float kLowest = 0.15F;
  const float middle = (2 + kLowest) / 2;
  const float half_width = (2 - kLowest) / 2;
  load_.renews = renews;
  load_.first_step = 1 / middle;

  for_each_team(device_, count_, load_, gate);
  RelaxPatches relax{load_, spare_moves_};
  float ratio = half_width / middle;
  for (int k = 1; k < kIterations; ++k) {
    const float next_ratio = 1 / (2 * middle / half_width - ratio);
    relax.has_history = k > 1;
    relax.step = 2 * next_ratio / half_width;
    relax.momentum = next_ratio * std::exchange(ratio, next_ratio);
    for_each(device_, round_up_to_tile(count_), relax, gate);
    std::swap(relax.moves, relax.next);
  }
  return {patches_of_particle_, relax.moves};
}

}  // namespace sinew
