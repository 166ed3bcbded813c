#include "cli/commands.h"
#include "sinew/self_test.h"

namespace sinew {

void view_command(const Options& options) {
  TargetChooser chooser(options.backend, options.threads);
  run_viewer(
      options.input.empty() && !options.use ? SceneFile::built_in("welcome", options.overrides)
                                            : SceneFile::open(options.input, options.overrides, options.use),
      options.overrides, [&](const Scene& scene) { return target_for(options, chooser, scene); },
      options.threads, options.view);
}

}  // namespace sinew
