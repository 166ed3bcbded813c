#pragma once

#include "render/color_scale.h"
#include "sinew/recording.h"

struct ImFont;
struct ImFontAtlas;

namespace sinew {

/// Adds the typeface of the window and of legends, or a plainer one if the system lacks that.
ImFont* add_font(ImFontAtlas& atlas, float pixels);

/// A card with the scale's title, colours and numbers, in letters so many pixels high.
Image draw_legend(const ColorScale& scale, int letter_height);

/// Puts that card in a picture's lower right corner, unless nothing is coloured or the picture is too small.
Image with_legend(Image picture, const ColorScale& scale);

}  // namespace sinew
