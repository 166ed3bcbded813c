#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/bench_cases.h"
#include "cli/commands.h"
#include "exec/cuda_api.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

constexpr const char* kColumns = "{:<14} {:<12} {:>7} {:>9} {:>10} {:>10} {:>14} {:>11}{}\n";

void print_row(const Report& row) {
  const auto cell = [&](const char* key, const char* format, double unit = 1) {
    return row.value(key, 0.0) > 0 ? fmt::format(fmt::runtime(format), row[key].get<double>() / unit) : "";
  };
  fmt::print(kColumns, row["name"].get<std::string>(), row["instructions"].get<std::string>(),
             cell("threads", "{:.0f}"), cell("particles", "{:.0f}"),
             cell("particle_sweeps_per_second", "{:.1f}", 1e6), cell("real_time_factor", "{:.3g}×"),
             cell("longest_frame_ms", "{:.0f} ms"), cell("mean_frame_ms", "{:.1f} ms"),
             cell("gflops", "  {:.0f} GFLOP/s") + cell("gb_per_second_in_400_mb", ", {:.0f} GB/s"));
  std::fflush(stdout);
}

Report run_case(const BenchCase& chosen, Target target, int threads, bool profiles) {
  Device device(target, threads);
  if (profiles) device.profile.emplace();
  Report row{{"name", chosen.name},
             {"backend", device.backend_name()},
             {"instructions", name_of(target)},
             {"threads", device.threads()}};
  row.update(chosen.measure(device));
  if (device.profile) print_profile(*device.profile, row.value("frames", 1));
  return row;
}

}  // namespace

void bench_command(const Options& options) {
  std::vector<std::string> names;
  for (const BenchCase& known : bench_cases()) names.emplace_back(known.name);
  for (const std::string& name : options.cases) {
    if (std::ranges::count(names, name) == 0)
      throw InputError("there is no case \"{}\"; they are {}", name, fmt::join(names, ", "));
  }
  // The cases differ in size, so a GPU that works is timed on all of them.
  std::string objection;
  const Target best = choose_checked_target(options.backend, &objection);
  if (cuda_api::is_built() && !objection.empty())
    fmt::print(stderr, "sinew: using the CPU ({}), because {}\n", name_of(best), objection);
  const Target cpu = choose_target(Backend::cpu);
  if (!options.json)
    fmt::print(kColumns, "case", "back end", "threads", "particles", "M sweeps/s", "real time",
               "longest frame", "mean frame", "");

  Report rows = Report::array();
  for (const BenchCase& chosen : bench_cases()) {
    if (options.cases.empty() ? chosen.runs == BenchCase::Runs::only_by_name
                              : std::ranges::count(options.cases, chosen.name) == 0)
      continue;
    const auto run_on = [&](Target target, int threads) {
      rows.push_back(run_case(chosen, target, threads, options.profile));
      if (!options.json) print_row(rows.back());
    };
    if (chosen.runs == BenchCase::Runs::on_each_back_end && best != Target::scalar) {
      run_on(Target::scalar, 1);
      run_on(cpu, 1);
      if (Device(cpu, options.threads).threads() > 1) run_on(cpu, options.threads);
      if (best == cpu) continue;
    }
    run_on(best, options.threads);
  }
  if (options.json) print_json(rows);
}

}  // namespace sinew
