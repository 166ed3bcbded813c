// What is drawn over the scene, in the window only.
#pragma once

#include <span>

#include "render/camera.h"
#include "render/color_scale.h"

namespace sinew {

void draw_legend(const ColorScale& scale);

/// A dot on each particle that a pin holds.
void draw_pins(std::span<const Body> bodies, const Snapshot& snapshot, const Camera& camera);

/// A region's material axes, as they have turned with it. Longer is stiffer. Does nothing if it is isotropic.
void draw_material_axes(const Body& body, int region, const BodySnapshot& now, const Camera& camera);

void draw_notice(const std::string& text);
void show_help(bool& is_open);

}  // namespace sinew
