#include <fmt/core.h>

#include "base/stopwatch.h"
#include "exec/cuda_api.h"
#include "scene/size.h"
#include "sinew/self_test.h"
#include "sinew/simulation.h"

namespace sinew {
namespace {

constexpr int kSmallCube = 8;
constexpr int kLargeCube = 20;

/// A sweep is taken to cost something fixed, and something for each particle.
double sweep_seconds_at(double particles, const std::array<Pace, 2>& paces) {
  const auto& [small, large] = paces;
  const double slope =
      max((large.sweep_seconds - small.sweep_seconds) / (large.particles - small.particles), 0.0);
  // Timing noise may make the line grow faster than the particle count, or go negative, so it is clamped.
  const double in_proportion = large.sweep_seconds * particles / large.particles;
  const double on_line = large.sweep_seconds + slope * (particles - large.particles);
  return particles > large.particles
             ? min(on_line, in_proportion)
             : max(on_line, small.sweep_seconds * min(particles / small.particles, 1.0));
}

}  // namespace

Scene timing_scene(int across, Method method) {
  Scene scene = parse_scene(fmt::format(R"({{"frames": 4, "colliders": [{{"shape": {{"plane": [0, 1, 0]}}}}],
    "bodies": [{{"shape": {{"box": [0.4, 0.4, 0.4]}}, "spacing": {}, "position": [0, 0.2, 0], "velocity": [0, -0.3, 0]}}]}})",
                                        0.4 / across),
                            "the timing");
  scene.solver.method = method;
  return scene;
}

Pace measure_pace(const Scene& scene, Target target, int threads) {
  Device device(target, threads);
  Simulation simulation(scene, device);
  const FrameStats& stats = simulation.stats();
  Pace pace{static_cast<double>(stats.particles), 0, std::numeric_limits<double>::infinity()};
  while (stats.frame < scene.frames) {
    const Stopwatch watch;
    simulation.step();
    simulation.snapshot({.positions = true, .surface = true});
    if (stats.frame == 1) continue;
    pace.frame_seconds += watch.seconds() / (scene.frames - 1);
    pace.sweep_seconds = min(pace.sweep_seconds, watch.seconds() / stats.solver.sweeps);
  }
  return pace;
}

TargetChooser::TargetChooser(Backend backend, int threads, Timer timer)
    : fallback_{}, threads_(threads), timer_(std::move(timer)) {
  fallback_.target = choose_checked_target(backend, &fallback_.reason);
  has_choice_ = backend == Backend::automatic && fallback_.target == Target::cuda;
}

TargetChooser::Choice TargetChooser::choose(const Scene& scene) {
  if (!has_choice_) return fallback_;
  const double particles = check_size(scene);
  const Method method = scene.solver.method;
  const auto sweep_seconds_on = [&](Target target) {
    if (!paces_.contains({method, target}))
      paces_[{method, target}] = Paces{timer_(timing_scene(kSmallCube, method), target, threads_),
                                       timer_(timing_scene(kLargeCube, method), target, threads_)};
    return sweep_seconds_at(particles, paces_.at({method, target}));
  };
  const Target cpu = choose_target(Backend::cpu);
  try {
    const double on_gpu = sweep_seconds_on(Target::cuda);
    const double on_cpu = sweep_seconds_on(cpu);
    const auto graphs = cuda_api::graph_obstacle();
    return {on_gpu < on_cpu ? Target::cuda : cpu,
            fmt::format("a sweep of about {:.0f} particles should take {:.3g} ms on the GPU and {:.3g} ms on "
                        "the CPU, going by a short timing{}",
                        particles, 1e3 * on_gpu, 1e3 * on_cpu,
                        graphs ? "; the GPU runs without graphs: " + *graphs : "")};
  } catch (const std::runtime_error& error) {
    return {cpu, fmt::format("a short timing of CUDA did not finish: {}", error.what())};
  }
}

}  // namespace sinew
