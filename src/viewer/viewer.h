#pragma once

#include <functional>

#include "io/scene_file.h"
#include "render/picture_settings.h"
#include "sinew/recording.h"
#include "sinew/simulation.h"

namespace sinew {

struct ViewSettings {
  std::string out = "sinew-output";
  Exports exports;
  int width = 1280;
  int height = 720;
  PictureSettings picture;
  std::optional<Quality> quality;
  bool paused = false;
};

/// Returns when the window is closed. Throws InputError if the first scene is wrong. Its `overrides` apply
/// again when it is reloaded.
void run_viewer(SceneFile file, const std::vector<std::string>& overrides,
                const std::function<Target(const Scene&)>& choose_target, int threads,
                const ViewSettings& settings);

}  // namespace sinew
