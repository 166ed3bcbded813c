// What is drawn over the scene, in the window only.
#pragma once

#include "render/gl_objects.h"
#include "viewer/workspace.h"

namespace sinew {

class LegendOverlay {
 public:
  void show(const ColorScale& scale, const Viewport& viewport);

 private:
  std::tuple<Quantity, float, float, int> drawn_{};
  std::optional<gl::Texture> card_;
  ImVec2 size_;
};

/// The corners of the box around the selected object.
void draw_selection(Workspace& space);

/// The selected region's material axes, as they have turned with it. Longer is stiffer. Does nothing if it is
/// isotropic.
void draw_material_axes(Workspace& space);

/// Shows errors in red and warnings in amber, until they are closed. For a bare mesh, it also shows whether
/// that opened as a solid, cloth or a collider, and returns any other use that the user has asked for.
std::optional<MeshUse> show_cards(Workspace& space);

void show_help(bool& is_open);

}  // namespace sinew
