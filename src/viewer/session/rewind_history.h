#pragma once

#include <map>

#include "sinew/simulation.h"

namespace sinew {

/// Bookmarks of the last few seconds. Only the thread that steps may use it.
class RewindHistory {
 public:
  /// Call before each step. It forgets what came after this frame, and returns whether it has kept this one.
  bool remember(Simulation& simulation);

  /// Keeps the present frame too, whichever it is. Returns whether there was room.
  bool keep(Simulation& simulation);

  bool has(int frame) const { return bookmarks_.contains(frame); }
  /// The last frame kept that is not after this one, or else −1.
  int last_until(int frame = kMostFrames) const {
    const auto later = bookmarks_.upper_bound(frame);
    return later == bookmarks_.begin() ? -1 : std::prev(later)->first;
  }

  /// The frame must have been kept.
  void go_back(Simulation& simulation, int frame) const { simulation.go_back_to(*bookmarks_.at(frame)); }

 private:
  std::map<int, std::shared_ptr<const Bookmark>> bookmarks_;  ///< By frame.
};

}  // namespace sinew
