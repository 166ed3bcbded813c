#pragma once

#include <functional>

#include "render/renderer.h"
#include "sinew/recording.h"
#include "sinew/simulation.h"

namespace sinew {

struct ViewSettings {
  std::string out = "sinew-output";
  Exports exports;
  int width = 1280;
  int height = 720;
  Style style = Style::surface;
  Quantity color = Quantity::none;
  bool paused = false;
};

/// Returns when the window is closed. Throws InputError if the first scene is wrong.
void run_viewer(const std::string& input, const std::vector<std::string>& overrides,
                const std::function<Target(const Scene&)>& choose_target, int threads,
                const ViewSettings& settings);

}  // namespace sinew
