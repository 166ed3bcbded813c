#pragma once

#include "render/frame_writer.h"
#include "scene/simulation.h"

namespace sinew {

struct ViewSettings {
  std::string out = "sinew-output";
  Exports exports;
  int width = 1280;
  int height = 720;
  Style style = Style::surface;
  bool paused = false;
};

/// Returns when the window is closed.
void run_viewer(Simulation& simulation, const Device& device, const ViewSettings& settings);

}  // namespace sinew
