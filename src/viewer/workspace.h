#pragma once

#include "render/picture_settings.h"
#include "sinew/fit.h"
#include "viewer/session/edits.h"
#include "viewer/viewport.h"

namespace sinew {

enum class Tool { grab, place, pin, paint, cut };

/// What the viewer's panels and tools have in common.
struct Workspace {
  Editor editor;
  PictureSettings picture;
  std::optional<Quality>
      quality;  ///< Unless it is set, it goes by the graphics card, and rises when the picture stands still.
  Viewport viewport{};

  Object selected{};
  int region = 0;  ///< Of the selected body.
  Tool tool = Tool::grab;
  double brush_size = 1.2;  ///< Its radius, in heights of the font.

  std::map<std::pair<std::string, int>, TensileTest>
      tests{};  ///< What materials were fitted to, by body name and region.

  PhysicsThread::Status status{};
  PhysicsThread::Frame start{}, shown{};

  /// Called before time jumps, which a recording and a grab cannot follow.
  std::function<void()> before_jump{};

  Session& session() { return editor.session(); }
  void select(Object object) {
    if (std::exchange(selected, object) != object) region = 0;
  }
};

}  // namespace sinew
