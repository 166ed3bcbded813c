#include "surface/anchor_table.h"

namespace sinew {
namespace {

/// The most changes in one upload. A list that has grown beyond this is freed afterwards.
constexpr size_t kBatch = 32'768;

}  // namespace

int AnchorTable::add_slot() {
  change_of_.push_back(-1);
  return size() - 1;
}

template <class Change>
Change& AnchorTable::change_for(int slot, std::vector<Change>& changes) {
  if (change_of_[slot] >= 0) return changes[change_of_[slot]];
  change_of_[slot] = static_cast<int>(changes.size());
  return changes.emplace_back(Change{slot});
}

void AnchorTable::set(int slot, const LiveBody& body, const Anchors& anchors) {
  SetAnchors::Change& change = change_for(slot, given_);
  for (int k = 0; k < AnchorFields::kAnchors; ++k)
    change.anchors[k] = {body.first + anchors[k].particle, anchors[k].weight, anchors[k].arm};
}

void AnchorTable::anchor_around(int slot, const LiveBody& body, int root, const Vec3d& vertex) {
  change_for(slot, rooted_) = {slot, body.first + root,
                               as<float>(vertex - body.cloud().particles[root].position)};
}

template <class Kernel>
void AnchorTable::apply(Kernel kernel, std::vector<typename Kernel::Change>& changes) {
  using Change = typename Kernel::Change;
  for (size_t first = 0; first < changes.size(); first += kBatch) {
    const size_t count = min(changes.size() - first, kBatch);
    void* batch = device_.scratch(count * sizeof(Change));
    device_.upload(batch, &changes[first], count * sizeof(Change));
    kernel.changes = static_cast<const Change*>(batch);
    for_each(device_, static_cast<int>(count), kernel);
  }
  for (const Change& change : changes) change_of_[change.slot] = -1;
  changes.clear();
  if (changes.capacity() > kBatch) changes.shrink_to_fit();
}

void AnchorTable::upload_changes(const Bonds& bonds) {
  if (size() > capacity_) grow();
  apply(SetAnchors{fields_}, given_);
  apply(AnchorAround{fields_, world_.particles(), bonds}, rooted_);
}

void AnchorTable::grow() {
  const int capacity = round_up_to_tile(capacity_ == 0 ? size() : size() + size() / 2);
  const size_t kept = static_cast<size_t>(capacity_) * AnchorFields::kAnchors;
  const size_t places = static_cast<size_t>(capacity) * AnchorFields::kAnchors;
  Storage storage(device_);
  const AnchorFields fields{storage.array<int>(places), storage.field<float>(places),
                            storage.field<Vec3f>(places), storage.array<int>(capacity)};
  device_.copy(fields.anchors, fields_.anchors, kept * sizeof(int));
  device_.copy(fields.weights.data(), fields_.weights.data(), kept * sizeof(float));
  device_.copy(fields.arms.data(), fields_.arms.data(), kept * sizeof(Vec3f));
  device_.copy(fields.nearest, fields_.nearest, capacity_ * sizeof(int));
  vertices_ = storage.field<Vec3f>(capacity);
  fields_ = fields;
  storage_ = std::move(storage);
  capacity_ = capacity;
}

}  // namespace sinew
