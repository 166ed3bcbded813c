#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.h"
#include "cli/progress_bar.h"
#include "exec/cuda_api.h"
#include "io/load.h"
#include "render/offscreen.h"

namespace sinew {
namespace {

void print_profile(const Device::Profile& profile, int frames) {
  std::vector<std::pair<std::string_view, double>> rows(profile.begin(), profile.end());
  std::ranges::sort(rows, std::greater(), &decltype(rows)::value_type::second);
  for (const auto& [name, seconds] : rows)
    fmt::print(stderr, "{:>24} {:9.3f} ms a frame\n", name, 1e3 * seconds / max(frames, 1));
}

}  // namespace

Target target_for(const Options& options) {
  const Target target = choose_target(options.backend);
  if (cuda_api::kBuilt && options.backend == Backend::automatic && target != Target::cuda) {
    fmt::print(stderr, "sinew: using the CPU ({}), because {}\n", name_of(target),
               cuda_obstacle().value_or("CUDA failed"));
  }
  return target;
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "sinew: warning: {}\n", warning);
}

void view_command(const Options& options) {
  Scene scene = load_scene(options.input, options.overrides);
  Device device(target_for(options), options.threads);
  Simulation simulation(std::move(scene), device);
  print_warnings(simulation.warnings());
  ViewSettings view = options.view;
  view.exports.png = view.exports.png || !view.exports.any();
  run_viewer(simulation, device, view);
}

void run_command(const Options& options) {
  Scene scene = load_scene(options.input, options.overrides);
  const int last = options.frames.value_or(scene.frames);
  Device device(target_for(options), options.threads);
  Simulation simulation(std::move(scene), device);
  print_warnings(simulation.warnings());

  const ViewSettings& view = options.view;
  std::optional<OffscreenContext> context;
  std::optional<Renderer> renderer;
  if (view.exports.png) {
    context.emplace();
    renderer.emplace(simulation.scene(), simulation.bodies());
  }
  const Camera camera = Camera::for_scene(simulation.scene(), simulation.snapshot());
  RunFolder folder(view.out, simulation.bodies(), options.overwrite);
  if (options.profile) device.profile.emplace();

  int unconverged = 0;
  int jammed = 0;
  double seconds = 0;
  for (ProgressBar progress(last);; simulation.step()) {
    const FrameStats& stats = simulation.stats();
    if (view.exports.any()) {
      const Snapshot snapshot = simulation.snapshot();
      write_frame(folder, view.exports, snapshot, [&]() -> const Canvas& {
        renderer->show(snapshot, view.style);
        return renderer->draw(camera, view.width, view.height);
      });
    }
    folder.write_stats(stats);
    unconverged += stats.solver.converged ? 0 : 1;
    jammed += stats.solver.is_jammed ? 1 : 0;
    seconds += stats.step_seconds;
    progress.show(stats.frame);
    if (stats.frame == last) break;
  }
  if (device.profile) print_profile(*device.profile, last);
  if (jammed > 0)
    print_warnings(
        {fmt::format("in {} frames, particles were jammed or crushed; stats.csv says which", jammed)});
  if (unconverged > 0) {
    print_warnings({fmt::format("{} of {} frames stopped short of the tolerance; stats.csv says which",
                                unconverged, last)});
  }
  fmt::print(stderr, "Simulated {:.3g} s of {} particles in {:.3g} s, and wrote frames 0 to {} to {}\n",
             simulation.stats().time, simulation.stats().particles, seconds, last, view.out);
}

}  // namespace sinew
