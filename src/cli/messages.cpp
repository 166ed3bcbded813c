// What several commands say on standard error.
#include <fmt/core.h>

#include "cli/commands.h"
#include "exec/cuda_api.h"
#include "sinew/self_test.h"

namespace sinew {

Target target_for(const Options& options, TargetChooser& chooser, const Scene& scene) {
  const auto [target, reason] = chooser.choose(scene);
  if (cuda_api::is_built() && !reason.empty())
    fmt::print(stderr, "sinew: using {}, because {}\n",
               target == Target::cuda ? "the GPU" : fmt::format("the CPU ({})", name_of(target)), reason);
  if (target == Target::scalar && options.backend != Backend::scalar) {
    print_warnings(
        {"this build has no SIMD kernels for this processor, so the slow scalar ones are used; build it on "
         "this machine, or with -DSINEW_NATIVE=OFF"});
  }
  return target;
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "sinew: warning: {}\n", warning);
}

void print_profile(const Device::Profile& profile, int frames) {
  std::vector<std::pair<std::string_view, double>> rows(profile.begin(), profile.end());
  std::ranges::sort(rows, std::greater(), &decltype(rows)::value_type::second);
  for (const auto& [name, seconds] : rows)
    fmt::print(stderr, "{:>24} {:9.3f} ms a frame\n", name, 1e3 * seconds / max(frames, 1));
}

}  // namespace sinew
