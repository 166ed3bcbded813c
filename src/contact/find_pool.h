#pragma once

#include "exec/atomic.h"

namespace sinew {

/// Room for the targets that a search finds for each owner. Most owners find a few, but a collider's triangle
/// may find thousands. So each owner has one small block, and chains on spare blocks as it needs them.
struct FindPool {
  struct alignas(32) Block {
    static constexpr int kRoom = 7;
    int targets[kRoom];
    int next;
  };

  Block* blocks = nullptr;  ///< One for each owner, and then the spare ones.
  int owners = 0, spares = 0;
  /// How many spare blocks the search has asked for, which may be more than there are.
  int* taken = nullptr;
  int* counts = nullptr;  ///< The finds of each owner. They are right even if the blocks ran out.

  SINEW_FN bool has_run_out() const { return *taken > spares; }

  /// The end of an owner's chain. It starts at the block that has the owner's number.
  struct Cursor {
    int block;
    int count = 0;

    SINEW_FN bool needs_next_block() const { return count > 0 && count % Block::kRoom == 0; }
  };

  SINEW_FN void append(Cursor& end, int target) const {
    if (end.needs_next_block()) {
      const int next = owners + atomic_add(taken, 1);
      if (end.block < owners + spares) blocks[end.block].next = next;
      end.block = next;
    }
    if (end.block < owners + spares) blocks[end.block].targets[end.count % Block::kRoom] = target;
    ++end.count;
  }

  /// Returns an owner's next find, in the order in which they were appended.
  SINEW_FN int read(Cursor& at) const {
    if (at.needs_next_block()) at.block = blocks[at.block].next;
    return blocks[at.block].targets[at.count++ % Block::kRoom];
  }
};

}  // namespace sinew
