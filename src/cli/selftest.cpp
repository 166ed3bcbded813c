#include <fmt/core.h>
#include <sys/utsname.h>

#include <fstream>

#include "cli/commands.h"
#include "exec/cuda_api.h"
#include "exec/limits.h"
#include "sinew/load.h"
#include "sinew/self_test.h"

namespace sinew {
namespace {

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "unknown";
}

void print_machine(int threads) {
  utsname system{};
  uname(&system);
  fmt::print("Sinew      {}, built with compiler {}\n", SINEW_VERSION, __VERSION__);
  fmt::print("System     {} {} {}\n", system.sysname, system.release, system.machine);
  fmt::print("Processor  {}, {} threads\n", processor_name(),
             Device(choose_target(Backend::cpu), threads).threads());
  const auto obstacle = cuda_obstacle();
  fmt::print("CUDA       {}\n", obstacle ? "skipped, because " + *obstacle : cuda_api::describe());
  if (obstacle) return;
  const auto graphs = cuda_api::graph_obstacle();
  fmt::print("Graphs     {}\n", graphs ? "not used, because " + *graphs : "used");
}

/// A way of running that gets a column of the report.
struct Column {
  Target target;
  bool refuses_graphs = false;

  std::string title() const { return refuses_graphs ? "CUDA, no graphs" : std::string(name_of(target)); }
};

std::vector<Column> columns_to_test(Backend backend) {
  std::vector<Target> targets = available_targets();
  std::erase(targets, Target::scalar);
  if (backend == Backend::cpu) std::erase(targets, Target::cuda);
  if (backend == Backend::cuda || backend == Backend::scalar) targets = {choose_target(backend)};
  std::vector<Column> columns;
  for (const Target target : targets) {
    columns.push_back({target});
    if (target == Target::cuda && !cuda_api::graph_obstacle()) columns.push_back({target, true});
  }
  return columns;
}

/// A table that is printed as it is worked out, and notes what fails on the way.
class Table {
 public:
  Table(const std::string& caption, std::vector<Column> columns, std::string& failures)
      : columns_(std::move(columns)), failures_(failures) {
    fmt::print("\n{}\n{:<26}", caption, "");
    for (const Column& column : columns_) fmt::print("{:>17}", column.title());
    fmt::print("\n");
  }

  void add_row(const std::string& name, const std::function<std::string(Target)>& cell) {
    fmt::print("{:<26}", name);
    for (const Column& column : columns_) {
      std::fflush(stdout);
      cuda_api::disable_graphs(column.refuses_graphs ? std::optional("the self-test has turned them off")
                                                     : std::nullopt);
      try {
        const std::string text = cell(column.target);
        if (const auto objection = cuda_api::graph_obstacle(); objection && has_lost_graphs(column))
          throw std::runtime_error(*objection);
        fmt::print("{:>17}", text);
      } catch (const std::runtime_error& error) {
        fmt::print("{:>17}", "failed");
        failures_ += fmt::format("{} on {}: {}\n", name, column.title(), error.what());
      }
    }
    cuda_api::disable_graphs(std::nullopt);
    fmt::print("\n");
  }

 private:
  /// Whether this CUDA column should use graphs. It should if the table also has a column without them.
  bool has_lost_graphs(const Column& column) const {
    return column.target == Target::cuda && !column.refuses_graphs && columns_.back().refuses_graphs;
  }

  std::vector<Column> columns_;
  std::string& failures_;
};

void compare_samples(const std::vector<Column>& columns, int threads, std::string& failures) {
  Table table(fmt::format("The largest distance from the scalar back end, in metres. Under {:g} passes.",
                          Reference::kTolerance),
              columns, failures);
  for (Scene& scene : sample_scenes()) {
    const Reference reference(std::move(scene));
    table.add_row(reference.scene().source, [&](Target target) {
      const double difference = reference.difference_on(target, threads);
      if (!(difference < Reference::kTolerance))
        throw std::runtime_error(fmt::format("{:.1e} m off", difference));
      return fmt::format("{:.1e}", difference);
    });
  }
}

/// Of the CPU's targets, only the one that would be used is timed.
void time_back_ends(std::vector<Column> columns, int threads, std::string& failures) {
  std::erase_if(columns, [](const Column& column) { return column.target != Target::cuda; });
  columns.insert(columns.begin(), {choose_target(Backend::cpu)});
  Table table("Measured speed. A scene has the milliseconds of a frame, and of a sweep in it.", columns,
              failures);
  const auto add_scene = [&](const std::string& name, const Scene& scene) {
    table.add_row(name, [&](Target target) {
      const Pace pace = measure_pace(scene, target, threads);
      return fmt::format("{:.3g}, {:.3g}", 1e3 * pace.frame_seconds, 1e3 * pace.sweep_seconds);
    });
  };
  add_scene("default scene, 60 frames", load_scene({}, {"frames=60"}));
  add_scene("cloth scene, 30 frames", built_in_scene("drape", {"frames=30"}));
  for (const int across : {8, 20, 40})
    add_scene(fmt::format("cube of {} particles", across * across * across), timing_scene(across));

  const auto add_limit = [&](const char* name, const std::function<double(Device&)>& measure) {
    table.add_row(name, [&](Target target) {
      Device device(target, threads);
      return fmt::format("{:.4g}", measure(device));
    });
  };
  add_limit("a launch, µs", [](Device& device) { return 1e6 * measure_launch(device, false); });
  add_limit("a launch and a wait, µs", [](Device& device) { return 1e6 * measure_launch(device, true); });
  add_limit("arithmetic, GFLOP/s", [](Device& device) { return measure_flops(device, 1 << 18) / 1e9; });
  add_limit("memory, GB/s", [](Device& device) { return measure_bandwidth(device, 1 << 24, 2) / 1e9; });
}

}  // namespace

void selftest_command(const Options& options) {
  const std::vector<Column> columns = columns_to_test(options.backend);
  print_machine(options.threads);
  std::string failures;
  compare_samples(columns, options.threads, failures);
  time_back_ends(columns, options.threads, failures);
  if (options.backend == Backend::automatic && !cuda_obstacle()) {
    const auto [target, reason] = TargetChooser(options.backend, options.threads).choose(load_scene({}));
    fmt::print("\nThe default scene would run on {}, because {}.\n", name_of(target), reason);
  }
  fmt::print("\n{}", failures.empty() ? "All agree.\n" : failures);
  std::fflush(stdout);
  if (!failures.empty()) throw std::runtime_error("the self-test failed; please put its report in a bug");
}

}  // namespace sinew
