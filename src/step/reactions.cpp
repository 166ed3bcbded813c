#include "step/reactions.h"

#include <utility>

#include "exec/archive.h"

namespace sinew {

Reactions::Reactions(const World& world, const Colliders& convex, PairContact& pairs,
                     std::vector<std::string> names)
    : world_(world),
      convex_(convex),
      pairs_(pairs),
      names_(std::move(names)),
      storage_(world.device()),
      readback_(world.device()),
      stepped_(world.particles().body_count) {
  const SlicedSets bodies = world.slice_bodies(storage_);
  std::vector<Slice> slices(slice_count_ = bodies.slice_count);
  world.device().download(slices.data(), bodies.slices, slices.size() * sizeof(Slice));
  for (const Slice& slice : slices) body_of_slice_.push_back(slice.set);

  std::vector<ColliderParts> parts(names_.size());
  for (int k = 0; k < std::ssize(convex.list()) && !parts.empty(); ++k)
    parts[convex.list()[k].number].convex = k;
  for (int b = world.particles().body_count; b < std::ssize(world.bodies()) && !parts.empty(); ++b)
    parts[world.bodies()[b].rest.collider].body = b;
  kernel_.slices = bodies.slices;
  kernel_.colliders = storage_.array(parts);
  kernel_.collider_count = static_cast<int>(parts.size());
  kernel_.periods = storage_.array<int>(slice_count_);
}

void Reactions::set_pins(Field<float> owners) {
  collect();
  kernel_.pin_of = owners;
  kernel_.pin_count = 0;
  for (const LiveBody& body : world_.bodies_without_colliders())
    kernel_.pin_count = max(kernel_.pin_count, static_cast<int>(body.pins.size()));
  accounts_ = Buffer<Vec3f>(world_.device(), static_cast<size_t>(slice_count_) * account_count());
  kernel_.accounts = accounts_.data();
  means_.assign(stepped_.size() * account_count(), {});
}

void Reactions::begin() {
  collect();
  ++kernel_.period;
  std::ranges::fill(stepped_, 0);
}

void Reactions::add_step(const StepProblem& problem, Field<Vec3f> internal_force, const Traps& traps,
                         double part) {
  if (account_count() == 0) return;
  for (size_t b = 0; b < stepped_.size(); ++b) stepped_[b] += world_.bodies()[b].is_idle ? 0 : part;
  kernel_.problem = problem;
  kernel_.contact = convex_.contact();
  kernel_.pairs =
      problem.particles.count > problem.particles.cloth_end ? pairs_.measure_loads() : PressingPairs{};
  kernel_.traps = traps;
  kernel_.internal_force = internal_force;
  kernel_.weight = static_cast<float>(part);
  for_each_team(world_.device(), slice_count_, kernel_);
}

void Reactions::end() {
  is_pending_ = account_count() > 0;
  if (is_pending_) readback_.request(accounts_.data(), accounts_.size() * sizeof(Vec3f));
}

void Reactions::collect() {
  if (!std::exchange(is_pending_, false)) return;
  const auto* accounts = static_cast<const Vec3f*>(readback_.get());
  const size_t count = account_count();
  for (size_t k = 0; k < means_.size(); ++k) {
    const double slept = 1 - stepped_[k / count];
    means_[k] = slept > 1e-9 ? means_[k] * slept : Vec3d{};
  }
  for (size_t k = 0; k < slice_count_ * count; ++k) {
    const size_t body = body_of_slice_[k / count];
    if (stepped_[body] > 0) means_[body * count + k % count] += as<double>(accounts[k]);
  }
}

std::vector<Reaction> Reactions::list() {
  collect();
  std::vector<Reaction> reactions;
  for (const std::string& name : names_) reactions.push_back({name});
  for (size_t b = 0; b < stepped_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    const size_t first = b * account_count();
    for (size_t k = 0; k < names_.size(); ++k) reactions[k].force += means_[first + k];
    for (size_t k = 0; k < body.pins.size(); ++k)
      reactions.push_back({fmt::format("{}.pin{}", body.name, k), means_[first + names_.size() + k]});
  }
  return reactions;
}

/// If the number of pins has changed since the checkpoint, its forces are ignored, and are unknown until the
/// next frame.
void Reactions::persist(Archive& archive) {
  collect();
  std::vector<Vec3d> means = means_;
  if (archive.wants("reactions")) archive.list("reactions", means);
  if (means.size() == means_.size()) means_ = std::move(means);
}

}  // namespace sinew
