#pragma once

#include <cstring>
#include <functional>

#include "exec/storage.h"

namespace sinew {

/// Lays many arrays end to end, so that they take one allocation and one upload in all. That matters for
/// tables which are made anew whenever something breaks.
class TablePack {
 public:
  /// add() and add_zeros() only remember `to`. It is set when place() is called.
  template <class Item>
  void add(const Item*& to, const std::vector<Item>& items) {
    const size_t offset = contents_.size();
    contents_.resize(aligned(offset + items.size() * sizeof(Item)));
    if (!items.empty()) std::memcpy(&contents_[offset], items.data(), items.size() * sizeof(Item));
    setters_.emplace_back([&to, offset](std::byte* contents, std::byte*) {
      to = reinterpret_cast<const Item*>(contents + offset);
    });
  }

  template <class Item>
  void add_zeros(Item*& to, size_t size) {
    const size_t offset = take_zeros(size * sizeof(Item));
    setters_.emplace_back(
        [&to, offset](std::byte*, std::byte* zeros) { to = reinterpret_cast<Item*>(zeros + offset); });
  }

  /// This overload takes a Field or Records.
  template <class View>
  void add_zeros(View& to, size_t size) {
    const size_t offset = take_zeros(floats_in<View>(size) * sizeof(float));
    setters_.emplace_back(
        [&to, offset](std::byte*, std::byte* zeros) { to = View(reinterpret_cast<float*>(zeros + offset)); });
  }

  /// The arrays last as long as the buffer does.
  [[nodiscard]] Buffer<std::byte> place(Device& device) const {
    Buffer<std::byte> memory(device, contents_.size() + zero_bytes_);
    memory.upload(contents_);
    for (const auto& set : setters_) set(memory.data(), memory.data() + contents_.size());
    return memory;
  }

 private:
  static size_t aligned(size_t bytes) {
    constexpr size_t kLine = 128;
    return (bytes + kLine - 1) / kLine * kLine;
  }

  size_t take_zeros(size_t bytes) { return std::exchange(zero_bytes_, aligned(zero_bytes_ + bytes)); }

  std::vector<std::byte> contents_;
  size_t zero_bytes_ = 0;
  std::vector<std::function<void(std::byte* contents, std::byte* zeros)>> setters_;
};

}  // namespace sinew
