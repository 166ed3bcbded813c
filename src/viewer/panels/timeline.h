#pragma once

#include "viewer/workspace.h"

namespace sinew {

/// The buttons that play and step, and a ruler of frames to click or drag on.
class Timeline {
 public:
  /// While the ruler is held, only the picture goes back, so this may replace the frame that is shown.
  void show(Workspace& space);

 private:
  void offer_buttons(Workspace& space, int now);
  void show_ruler(Workspace& space, int now);

  int last_ = 1;  ///< The frame at the ruler's right end.
};

/// One line: the last notice, and how the solver is faring. `pace` is the part of real time that it keeps up.
void show_status_bar(Workspace& space, double pace, bool is_recording);

}  // namespace sinew
