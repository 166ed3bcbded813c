#pragma once

#include <map>

#include "sinew/simulation.h"

namespace sinew {

/// Bookmarks of the last few seconds. Only the thread that steps may use it.
class RewindHistory {
 public:
  /// Call before each step. It forgets what came after this frame, and returns whether it has kept this one.
  bool remember(Simulation& simulation);

  bool has(int frame) const { return bookmarks_.contains(frame); }

  /// Does nothing if the frame has been forgotten.
  void go_back(Simulation& simulation, int frame) const;

 private:
  std::map<int, std::shared_ptr<const Bookmark>> bookmarks_;  ///< By frame.
};

}  // namespace sinew
