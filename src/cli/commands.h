#pragma once

#include "sinew/self_test.h"
#include "viewer/viewer.h"

namespace sinew {

/// Everything that the command line can say.
struct Options {
  std::string input;  ///< A scene or a mesh. Empty for the built-in scene.
  std::vector<std::string> overrides;
  std::optional<MeshUse> use;
  Backend backend = Backend::automatic;
  int threads = 0;
  ViewSettings view;
  std::optional<int> frames;
  std::string resume;
  double checkpoint_seconds = 30;
  std::vector<std::string> cases;
  bool overwrite = false;
  bool profile = false;
  bool json = false;
};

void run_command(const Options& options);
void info_command(const Options& options);
void fit_command(const Options& options);
void bench_command(const Options& options);
void selftest_command(const Options& options);
void view_command(const Options& options);

/// Chooses the target for a scene. A CUDA build prints the choice and its reason, unless the back end was
/// given.
Target target_for(const Options& options, TargetChooser& chooser, const Scene& scene);

void print_warnings(const std::vector<std::string>& warnings);
void print_profile(const Device::Profile& profile, int frames);

}  // namespace sinew
