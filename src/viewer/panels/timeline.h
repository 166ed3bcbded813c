#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// The buttons that play and step, and a ruler of frames to click or drag on.
class Timeline {
 public:
  /// Dragging on the ruler previews a kept frame without rewinding the simulation, so this may replace
  /// `space.shown`.
  void show(Workspace& space);

 private:
  void offer_buttons(Workspace& space, int now);
  void show_ruler(Workspace& space, int now);

  int last_ = 1;  ///< The frame at the ruler's right end.
};

/// Shows the last notice and the solver's statistics on one line. `pace` is simulated time over wall-clock
/// time.
void show_status_bar(Workspace& space, double pace, bool is_recording);

}  // namespace sinew
