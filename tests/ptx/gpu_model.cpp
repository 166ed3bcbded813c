// Runs scenes on the stand-in, and prints what a frame of each costs the modelled GPU. See scripts/gpu_model.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "cli/bench_scenes.h"
#include "sinew/simulation.h"
#include "stand_in.h"
#include "viewer/session/physics_thread.h"

namespace sinew {
namespace {

using Row = nlohmann::ordered_json;

struct Case {
  const char* name;
  Scene (*scene)();
  int first_frame, last_frame;
  int runs = 1;  ///< The quickest counts. Where much of a frame is the host's, other work on the machine
                 ///< would show otherwise.
};

constexpr Case kCases[] = {
    {"default_scene", [] { return load_scene({}); }, 0, 240},
    {"big_body", big_body, 21, 33},
    {"million", million, 1, 2},
    {"drape", fine_drape, 29, 33},
    {"garment", garment, 29, 33},
    {"plate", [] { return load_scene(SINEW_SOURCE_DIR "/tests/data/first_plate.json"); }, 7, 8, 15},
};

struct Options {
  std::vector<std::string> cases;
  bool json = false, lists_kernels = false, has_no_graphs = false;
  int sampling_period = 13;
};

/// The clocks, once the device has caught up.
ptx::Timeline settled(ptx::StandIn& gpu) {
  gpu.timeline.enter_runtime();
  gpu.timeline.wait_for_device();
  gpu.timeline.leave_runtime();
  return gpu.timeline;
}

Row kernel_rows(const ptx::Counts& counts, double frames) {
  std::vector<std::pair<std::string, ptx::KernelTally>> kernels(counts.by_kernel.begin(),
                                                                counts.by_kernel.end());
  std::ranges::sort(kernels, std::greater(), [](const auto& kernel) { return kernel.second.microseconds; });
  Row rows = Row::array();
  for (const auto& [name, tally] : kernels) {
    rows.push_back({{"name", name},
                    {"launches", static_cast<double>(tally.launches) / frames},
                    {"most_blocks", tally.most_blocks},
                    {"most_barriers", tally.most_barriers},
                    {"modelled_ms", tally.microseconds / 1e3 / frames}});
  }
  return rows;
}

Row measure_once(const Case& chosen, const Options& options) {
  ptx::StandIn& gpu = ptx::restart({.native_kernels = ptx::native_kernels(),
                                    .sampling_period = 0,
                                    .refuses_graphs = options.has_no_graphs});
  Device device(Target::cuda);
  Simulation simulation(chosen.scene(), device);
  const FrameStats& stats = simulation.stats();
  // A frame is what the viewer makes of it.
  RewindHistory history;
  const auto advance = [&] {
    history.remember(simulation);
    simulation.step();
    simulation.snapshot(kAlwaysShown);
  };
  while (stats.frame < chosen.first_frame) advance();

  gpu.settings.sampling_period = options.sampling_period;
  gpu.counts = {};
  const long broken_before = stats.broken_bonds;
  const ptx::Timeline begin = settled(gpu);
  long steps = 0, sweeps = 0;
  while (stats.frame < chosen.last_frame) {
    advance();
    steps += stats.solver.steps;
    sweeps += stats.solver.sweeps;
  }
  const ptx::Timeline end = settled(gpu);

  const double frames = chosen.last_frame - chosen.first_frame;
  const auto mean = [&](auto total) { return static_cast<double>(total) / frames; };
  const ptx::Counts& counts = gpu.counts;
  Row row{{"name", chosen.name},
          {"modelled_frame_ms", mean(end.now() - begin.now()) / 1e3},
          {"modelled_device_ms", mean(end.device_work() - begin.device_work()) / 1e3},
          {"host_code_ms", mean(end.host_code() - begin.host_code()) / 1e3},
          {"particles", stats.particles},
          {"first_frame", chosen.first_frame},
          {"last_frame", chosen.last_frame},
          {"steps", mean(steps)},
          {"sweeps", mean(sweeps)},
          {"solves", mean(gpu.counts.by_kernel["StartSolve"].launches)},
          {"broken_bonds", mean(stats.broken_bonds - broken_before)},
          {"launches", mean(counts.launches)},
          {"kernels", mean(counts.kernels)},
          {"waits", mean(counts.waits)},
          {"allocations", mean(counts.allocations)},
          {"graphs_instantiated", mean(counts.instantiations)},
          {"uploads", mean(counts.uploads)},
          {"uploaded_bytes", mean(counts.uploaded_bytes)},
          {"downloads", mean(counts.downloads)},
          {"downloaded_bytes", mean(counts.downloaded_bytes)},
          {"most_barriers_in_iteration", counts.most_barriers_in_loop}};
  if (options.lists_kernels) row["by_kernel"] = kernel_rows(counts, frames);
  return row;
}

Row measure(const Case& chosen, const Options& options) {
  std::vector<Row> rows(chosen.runs);
  for (Row& row : rows) row = measure_once(chosen, options);
  const auto time_of = [](const Row& row) { return row["modelled_frame_ms"].get<double>(); };
  Row best = std::ranges::min(rows, {}, time_of);
  best["runs"] = chosen.runs;
  best["slowest_run_ms"] = time_of(std::ranges::max(rows, {}, time_of));
  return best;
}

constexpr const char* kColumns =
    "{:<14} {:>7} {:>7} {:>7} {:>9} {:>8} {:>7} {:>12} {:>9} {:>9} {:>9} {:>12}\n";

void print_row(const Row& row) {
  const auto count = [&](const char* key) { return fmt::format("{:.1f}", row[key].get<double>()); };
  const auto time = [&](const char* key) { return fmt::format("{:.2f}", row[key].get<double>()); };
  fmt::print(kColumns, row["name"].get<std::string>(), count("steps"), count("solves"), count("sweeps"),
             count("launches"), count("kernels"), count("waits"), count("allocations"),
             row["most_barriers_in_iteration"].get<int>(), time("host_code_ms"), time("modelled_device_ms"),
             time("modelled_frame_ms"));
  for (const Row& kernel : row.value("by_kernel", Row::array())) {
    fmt::print("    {:<24} {:8.1f} launches, {:6} blocks, {:4} barriers, {:7.3f} ms\n",
               kernel["name"].get<std::string>(), kernel["launches"].get<double>(),
               kernel["most_blocks"].get<int>(), kernel["most_barriers"].get<int>(),
               kernel["modelled_ms"].get<double>());
  }
  std::fflush(stdout);
}

void run(const Options& options) {
  if (!options.json) {
    fmt::print(
        "The mean of a frame. Counts are exact, the host's time is measured, and the rest is modelled, not "
        "measured.\n");
    fmt::print(kColumns, "case", "steps", "solves", "sweeps", "launches", "kernels", "waits", "allocations",
               "barriers", "host ms", "GPU ms", "modelled ms");
  }
  Row rows = Row::array();
  for (const Case& chosen : kCases) {
    if (!options.cases.empty() && std::ranges::count(options.cases, chosen.name) == 0) continue;
    rows.push_back(measure(chosen, options));
    if (!options.json) print_row(rows.back());
  }
  if (options.json) fmt::print("{}\n", rows.dump(2));
}

}  // namespace
}  // namespace sinew

int main(int argc, char** argv) try {
  std::vector<std::string> names;
  for (const sinew::Case& known : sinew::kCases) names.emplace_back(known.name);
  sinew::Options options;
  CLI::App app("Counts what a frame asks of a GPU, and models its time on an RTX 4090", "scripts/gpu_model");
  app.add_option("CASE", options.cases, "The cases to run; all by default")->check(CLI::IsMember(names));
  app.add_flag("--json", options.json, "Print every figure, as JSON");
  app.add_flag("--kernels", options.lists_kernels, "List each kernel too");
  app.add_flag("--no-graphs", options.has_no_graphs, "Use the plain launches that an older driver gets");
  app.add_option("--every", options.sampling_period,
                 "Time one in so many like launches; 1 is slow, and times all")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  CLI11_PARSE(app, argc, argv);
  sinew::run(options);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "gpu_model: %s\n", error.what());
  return 1;
}
