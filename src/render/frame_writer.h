#pragma once

#include "io/run_folder.h"
#include "render/renderer.h"

namespace sinew {

struct Exports {
  bool csv = false;
  bool obj = false;
  bool png = false;

  bool any() const { return csv || obj || png; }
};

/// Writes what is wanted of a frame, for `sinew run` and the viewer's recordings alike.
/// `draw` returns the frame's Canvas, and is called only for pictures.
template <class Draw>
void write_frame(const RunFolder& folder, const Exports& exports, const Snapshot& snapshot, Draw draw) {
  if (exports.csv) folder.write_particles(snapshot);
  if (exports.obj) folder.write_surfaces(snapshot);
  if (exports.png) write_png(folder.picture_path(snapshot.stats.frame), draw().read());
}

}  // namespace sinew
