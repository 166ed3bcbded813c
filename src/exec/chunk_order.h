#pragma once

#include <span>

#include "exec/launch.h"

namespace sinew {

/// Decides which CPU thread works on each chunk of a launch. It changes no result.
///
/// Left alone, each thread takes one stretch of the items. If another launch cuts the same data elsewhere,
/// that data has to travel between the cores' caches, which can take longer than the work on it.
class ChunkOrder {
 public:
  ChunkOrder() = default;

  /// Each item has a place from 0 to 1. The threads take equal shares of the chunks, by their mean places.
  ChunkOrder(const Device& device, std::span<const float> places);

  Items items() const { return {count_, chunks_.empty() ? nullptr : chunks_.data()}; }

 private:
  int count_ = 0;
  std::vector<int> chunks_;  ///< Empty if the device has only one thread, or is a GPU.
};

}  // namespace sinew
