#include <fmt/core.h>
#include <sys/utsname.h>

#include <fstream>

#include "cli/commands.h"
#include "exec/cuda_api.h"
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
}

std::vector<Target> targets_to_test(Backend backend) {
  if (backend == Backend::cuda || backend == Backend::scalar) return {choose_target(backend)};
  std::vector<Target> targets = available_targets();
  std::erase(targets, Target::scalar);
  if (backend == Backend::cpu) std::erase(targets, Target::cuda);
  return targets;
}

}  // namespace

void selftest_command(const Options& options) {
  const std::vector<Target> targets = targets_to_test(options.backend);
  print_machine(options.threads);
  fmt::print("\nThe largest distance from the scalar back end, in metres. Under {:g} passes.\n{:<14}",
             Reference::kTolerance, "");
  for (const Target target : targets) fmt::print("{:>16}", name_of(target));

  std::string failures;
  for (Scene& scene : sample_scenes()) {
    fmt::print("\n{:<14}", scene.source);
    std::fflush(stdout);
    const Reference reference(std::move(scene));
    for (const Target target : targets) {
      try {
        const double difference = reference.difference_on(target, options.threads);
        if (!(difference < Reference::kTolerance))
          throw std::runtime_error(fmt::format("{:.1e} m off", difference));
        fmt::print("{:>16.1e}", difference);
      } catch (const std::runtime_error& error) {
        fmt::print("{:>16}", "failed");
        failures += fmt::format("{} on {}: {}\n", reference.scene().source, name_of(target), error.what());
      }
    }
  }
  fmt::print("\n\n{}", failures.empty() ? "All agree.\n" : failures);
  std::fflush(stdout);
  if (!failures.empty()) throw std::runtime_error("the self-test failed; please put its report in a bug");
}

}  // namespace sinew
