#pragma once

#include <cstring>
#include <vector>

#include "exec/field.h"
#include "exec/launch.h"

namespace sinew {
namespace detail {

struct PatchedWord {
  int* place;
  int value;
};

struct ApplyPatch {
  static constexpr const char* kName = "patch";
  static constexpr StepStage kStage = StepStage::other;
  const PatchedWord* words;

  SINEW_FN void operator()(int k) const { *words[k].place = words[k].value; }
};

}  // namespace detail

/// Scattered changes to a device's tables, which are applied with one upload and one launch in all. No place
/// may be changed twice.
class Patch {
 public:
  template <class Item>
  void write(Item* place, const Item& item) {
    static_assert(sizeof(Item) % sizeof(int) == 0);
    for (size_t k = 0; k < sizeof(Item) / sizeof(int); ++k) {
      detail::PatchedWord& word =
          words_.emplace_back(detail::PatchedWord{reinterpret_cast<int*>(place) + k, 0});
      std::memcpy(&word.value, reinterpret_cast<const std::byte*>(&item) + k * sizeof(int), sizeof(int));
    }
  }

  template <class Item>
  void set(Field<Item> field, int i, Item item) {
    for (int k = 0; k < Field<Item>::kFloats; ++k)
      write(field.place_of(i, k), detail::Layout<Item>::component(item, k));
  }

  void apply(Device& device) const {
    const size_t bytes = words_.size() * sizeof(detail::PatchedWord);
    void* words = device.scratch(bytes);
    device.upload(words, words_.data(), bytes);
    for_each(device, static_cast<int>(words_.size()),
             detail::ApplyPatch{static_cast<const detail::PatchedWord*>(words)});
  }

 private:
  std::vector<detail::PatchedWord> words_;
};

}  // namespace sinew
