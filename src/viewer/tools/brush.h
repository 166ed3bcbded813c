#pragma once

#include "render/scene_meshes.h"
#include "viewer/tools/picking.h"

namespace sinew {

/// Paints pins, which hold at once, or the selected region of material, which starts the scene again when the
/// stroke ends. A stroke that begins on what is painted erases.
class Brush {
 public:
  /// Returns whether it has taken the mouse.
  bool update(Workspace& space);

  /// The regions of the selected body, while they are being painted.
  std::vector<Mark> marks(Workspace& space) const;

 private:
  void begin(Workspace& space, const BodyHit& hit);
  void sweep(Workspace& space);
  void dab(Workspace& space, const BodyHit& hit);
  void end(Workspace& space);

  bool is_down_ = false;
  bool erases_ = false;
  ImVec2 pointer_;
  int particle_ = -1;      ///< That of the last dab.
  std::vector<Dab> dabs_;  ///< Of material.
};

}  // namespace sinew
