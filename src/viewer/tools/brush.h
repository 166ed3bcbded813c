#pragma once

#include "render/scene_meshes.h"
#include "viewer/tools/picking.h"

namespace sinew {

/// Paints pins, which hold at once, or the selected region of material, which starts the scene again when the
/// stroke ends. A stroke that begins on what is painted erases.
class Brush {
 public:
  /// Call in every frame, whatever the tool. Returns whether it has taken the mouse.
  bool update(Workspace& space);

  /// The regions of the selected body, while they are being painted.
  std::vector<Mark> marks(Workspace& space) const;

 private:
  struct Stroke {
    Tool tool;
    Object object;
    int body;  ///< The copy that it began on.
    bool erases;
    ImVec2 pointer;
    std::vector<Dab> dabs{};
  };

  void begin(Workspace& space, const BodyHit& hit);
  void sweep(Workspace& space);
  void dab(Workspace& space, const BodyHit& hit);
  void end(Workspace& space);

  std::optional<Stroke> stroke_;
};

}  // namespace sinew
