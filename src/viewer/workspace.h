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
  /// If it is not set, the quality is high on a GPU. In software it is low, or medium while the picture is
  /// still.
  std::optional<Quality> quality;
  Viewport viewport{};

  Object selected{};
  int region = 0;  ///< The selected region of the selected body.
  Tool tool = Tool::grab;
  double brush_size = 1.2;  ///< The brush's radius, in heights of the font.

  /// The tests that materials were fitted to, by body name and region.
  std::map<std::pair<std::string, int>, TensileTest> tests{};
  /// While this counts down, the panel scrolls to the stress curve. ImGui takes a few frames to lay it out.
  int frames_to_reveal_curve = 0;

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
