#include "surface/anchor_table.h"

namespace sinew {

int AnchorTable::add_slot() {
  nearest_.push_back(0);
  change_of_.push_back(-1);
  return size() - 1;
}

void AnchorTable::set(int slot, const LiveBody& body, const Anchors& anchors) {
  nearest_[slot] = anchors[0].particle;
  if (change_of_[slot] < 0) {
    change_of_[slot] = static_cast<int>(changes_.size());
    changes_.push_back({slot, {}});
  }
  for (int k = 0; k < AnchorFields::kAnchors; ++k)
    changes_[change_of_[slot]].anchors[k] = {body.first + anchors[k].particle, anchors[k].weight,
                                             anchors[k].arm};
}

void AnchorTable::upload_changes() {
  constexpr size_t kBatch = 16'384;
  if (size() > capacity_) grow();
  for (size_t first = 0; first < changes_.size(); first += kBatch) {
    const size_t count = min(changes_.size() - first, kBatch);
    void* batch = device_.scratch(count * sizeof(SetAnchors::Change));
    device_.upload(batch, &changes_[first], count * sizeof(SetAnchors::Change));
    for_each(device_, static_cast<int>(count),
             SetAnchors{fields_, static_cast<const SetAnchors::Change*>(batch)});
  }
  for (const SetAnchors::Change& change : changes_) change_of_[change.slot] = -1;
  changes_.clear();
  if (changes_.capacity() > kBatch) changes_.shrink_to_fit();
}

void AnchorTable::grow() {
  const int capacity = round_up_to_tile(capacity_ == 0 ? size() : size() + size() / 2);
  const size_t kept = static_cast<size_t>(capacity_) * AnchorFields::kAnchors;
  const size_t places = static_cast<size_t>(capacity) * AnchorFields::kAnchors;
  Storage storage(device_);
  const AnchorFields fields{storage.array<int>(places), storage.field<float>(places),
                            storage.field<Vec3f>(places)};
  device_.copy(fields.anchors, fields_.anchors, kept * sizeof(int));
  device_.copy(fields.weights.data(), fields_.weights.data(), kept * sizeof(float));
  device_.copy(fields.arms.data(), fields_.arms.data(), kept * sizeof(Vec3f));
  vertices_ = storage.field<Vec3f>(capacity);
  fields_ = fields;
  storage_ = std::move(storage);
  capacity_ = capacity;
}

}  // namespace sinew
