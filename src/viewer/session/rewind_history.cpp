#include "viewer/session/rewind_history.h"

#include "exec/bookmark.h"

namespace sinew {

bool RewindHistory::remember(Simulation& simulation) {
  constexpr int kFramesApart = 6;
  const int frame = simulation.stats().frame;
  bookmarks_.erase(bookmarks_.lower_bound(frame), bookmarks_.end());
  return frame % kFramesApart == 0 && keep(simulation);
}

bool RewindHistory::keep(Simulation& simulation) {
  constexpr size_t kMostBookmarks = 50;
  constexpr size_t kMostBytes = 500'000'000;
  const int frame = simulation.stats().frame;
  // The oldest go first, so that the new one can have their memory.
  const auto has_room = [&] {
    return bookmarks_.size() < std::min(kMostBookmarks, kMostBytes / bookmarks_.rbegin()->second->bytes());
  };
  while (!bookmarks_.empty() && !has_room()) bookmarks_.erase(bookmarks_.begin());
  try {
    bookmarks_.emplace(frame, simulation.bookmark());
  } catch (const std::runtime_error&) {
    // The memory is better spent on stepping. Any other fault comes up again in the step.
    bookmarks_.clear();
  }
  return has(frame);
}

}  // namespace sinew
