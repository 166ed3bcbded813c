#include "cli/bench_cases.h"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <functional>
#include <numeric>

#include "cli/bench_scenes.h"
#include "exec/limits.h"
#include "scene/assemble.h"
#include "sinew/load.h"
#include "sinew/scene.h"
#include "sinew/simulation.h"
#include "step/stepper.h"
#include "viewer/session/physics_thread.h"

namespace sinew {
namespace {

Report measure_limits(Device& device) {
  return {{"particles", 0},
          {"particle_sweeps_per_second", 0},
          {"gflops", measure_flops(device, 1 << 18) / 1e9},
          {"gb_per_second_in_12_mb", measure_bandwidth(device, 1 << 20, 64) / 1e9},
          {"gb_per_second_in_400_mb", measure_bandwidth(device, 1 << 25, 2) / 1e9}};
}

/// Twists, bends and ripples, so that every particle's SVD has real work to do.
void strain_unevenly(const World& world, const State& state) {
  upload(world.device(), state.position, world.per_particle<Vec3f>([](const LiveBody& body, int i) {
    const Vec3d at = body.rest.rest_position(i);
    const Vec3d ripple{std::sin(9 * at.y + 1), std::sin(11 * at.z + 2), std::sin(7 * at.x)};
    return as<float>(rotation_from_degrees({90 * at.x, 0, 20 * at.x}) * (at + ripple * 0.02));
  }));
}

/// Times unaccelerated sweeps, including the position update and its residual.
Report measure_sweep(Device& device, const std::string& sampling) {
  const Scene scene = parse_scene(
      R"({"solver": {"accelerator": "none", "substeps": 1, "max_iterations": 40, "tolerance": 1e-12},
          "bodies": [{"shape": {"box": [0.8, 0.64, 0.64]}, "spacing": 0.02, "material": {"model": "stretch"},
                      "sampling": ")" +
          sampling + R"("}]})",
      "sweep");
  World world(device, assemble_model(scene));
  Storage storage(device);
  const State state = world.initial_state(storage);
  strain_unevenly(world, state);
  Elasticity elasticity(world, state);
  Colliders colliders(world, state, {});
  Stepper stepper(world, state, elasticity, colliders, scene.solver, {});
  const int particles = world.bodies()[0].count();
  double time = 0;
  const double sweeps = best_rate(device, [&] { return stepper.advance_to(time += 1e-3).sweeps; });
  return {{"particles", particles}, {"particle_sweeps_per_second", particles * sweeps}};
}

double resident_bytes() {
  malloc_trim(0);
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// Callbacks for each frame. `act` runs before the step and is timed; `look` runs after it and is not.
struct FrameCallbacks {
  std::function<void(Simulation&)> act;
  std::function<void(const Body& first_body, const std::vector<Vec3d>& positions)> look;
};

/// Times all of a scene's frames, each with the snapshot that the viewer would take.
Report measure_scene(Device& device, Scene scene, const FrameCallbacks& onlookers = {}) {
  const double bytes_before = resident_bytes();
  const Stopwatch setting_up;
  Simulation simulation(std::move(scene), device);
  const double set_up = setting_up.seconds();

  const FrameStats& stats = simulation.stats();
  const std::vector<Body> bodies = onlookers.look ? simulation.copy_bodies() : std::vector<Body>();
  double seconds = 0, cpu_seconds = 0, longest = 0, sweeps = 0, steps = 0;
  while (stats.frame < simulation.scene().frames) {
    const Stopwatch watch;
    const std::clock_t start = std::clock();
    if (onlookers.act) onlookers.act(simulation);
    simulation.step();
    const Snapshot snapshot = simulation.snapshot(kAlwaysShown);
    cpu_seconds += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    seconds += watch.seconds();
    longest = max(longest, watch.seconds());
    sweeps += stats.solver.sweeps;
    steps += stats.solver.steps;
    if (onlookers.look) onlookers.look(bodies[0], snapshot.bodies[0].positions);
  }
  Report report{{"particles", stats.particles},
                {"particle_sweeps_per_second", stats.particles * sweeps / seconds},
                {"frames", stats.frame},
                {"real_time_factor", stats.time / seconds},
                {"cpu_seconds_per_second", cpu_seconds / stats.time},
                {"mean_frame_ms", 1e3 * seconds / stats.frame},
                {"longest_frame_ms", 1e3 * longest},
                {"mean_step_ms", 1e3 * seconds / steps},
                {"sweeps_per_frame", sweeps / stats.frame},
                {"set_up_seconds", set_up},
                {"host_bytes_per_particle", (resident_bytes() - bytes_before) / stats.particles}};
  if (stats.pieces > 1) report["pieces"] = stats.pieces;
  return report;
}

/// Also finds the most that any edge was stretched, in any frame.
Report measure_cloth(Device& device, Scene scene) {
  double stretch = 0;
  const auto look = [&](const Body& body, const std::vector<Vec3d>& positions) {
    for (const Triangle& t : body.shell.triangles) {
      for (int k = 0; k < 3; ++k) {
        const int i = t[k];
        const int j = t[(k + 1) % 3];
        stretch = max(stretch, length(positions[i] - positions[j]) / length(body.cloud.bond(i, j)));
      }
    }
  };
  Report report = measure_scene(device, std::move(scene), {.look = look});
  report["largest_stretch"] = stretch;
  return report;
}

Report measure_beam(Device& device) {
  constexpr int kSwingFrames = 21;  // Longer than a period.
  std::vector<double> sags;
  const auto look = [&](const Body& body, const std::vector<Vec3d>& positions) {
    const std::vector<int> tip = body.particles_in({{1 - body.spacing, -1, -1}, {2, 1, 1}});
    double sag = 0;
    for (const int i : tip) sag += body.rest_position(i).y - positions[i].y;
    sags.push_back(sag / static_cast<double>(tip.size()));
  };
  Report report = measure_scene(device, cantilever(12, 60), {.look = look});
  const auto [lowest, highest] = std::ranges::minmax(std::span(sags).last(kSwingFrames));
  report["mean_sag"] = std::reduce(sags.begin(), sags.end()) / static_cast<double>(sags.size());
  report["swing"] = highest - lowest;
  return report;
}

/// A body of 10,000 particles lands on the floor. After a second, one slanting stroke cuts it from end to
/// end.
Report measure_knife(Device& device, std::vector<std::string> changes) {
  changes.insert(changes.end(), {"frames=120", "bodies.0.particles=10000", "bodies.0.position=[0.4, 0.07, 0]",
                                 "bodies.0.velocity=[0, 0, 0]"});
  const auto cut = [](Simulation& simulation) {
    if (simulation.stats().frame != 60) return;
    const std::vector<Vec3d> points = simulation.snapshot().bodies[0].positions;
    const Vec3d at =
        std::accumulate(points.begin(), points.end(), Vec3d{}) / static_cast<double>(points.size());
    simulation.cut({{at + Vec3d{0.3, 1, 0}, at + Vec3d{-0.4, -1, 2}, at + Vec3d{-0.2, -1, -2}}, {{0, 1, 2}}});
  };
  return measure_scene(device, built_in_scene("gummy_bear", changes), {.act = cut});
}

using enum BenchCase::Runs;

constexpr BenchCase kCases[] = {
    {"sweep", [](Device& device) { return measure_sweep(device, "voxel"); }, on_each_back_end},
    {"sweep_poisson", [](Device& device) { return measure_sweep(device, "poisson"); }, on_each_back_end},
    {"default_scene", [](Device& device) { return measure_scene(device, load_scene({})); }},
    {"knife",
     [](Device& device) {
       return measure_knife(device,
                            {R"(bodies.0.shape={"box": [0.2, 0.12, 0.24]})", "bodies.0.rotate=[0, 0, 0]"});
     }},
    {"knife_mesh", [](Device& device) { return measure_knife(device, {"bodies.0.rotate=[90, 0, 0]"}); }},
    {"beam", measure_beam},
    {"big_body", [](Device& device) { return measure_scene(device, big_body()); }},
    {"cloth_scene", [](Device& device) { return measure_cloth(device, built_in_scene("drape")); }},
    {"drape", [](Device& device) { return measure_cloth(device, fine_drape()); }},
    {"garment", [](Device& device) { return measure_cloth(device, garment()); }},
    {"pile", [](Device& device) { return measure_scene(device, built_in_scene("rings")); }, only_by_name},
    {"growth_1", [](Device& device) { return measure_scene(device, cantilever(12, 12)); }, only_by_name},
    {"growth_10", [](Device& device) { return measure_scene(device, cantilever(26, 12)); }, only_by_name},
    {"growth_100", [](Device& device) { return measure_scene(device, cantilever(56, 12)); }, only_by_name},
    {"million", [](Device& device) { return measure_scene(device, million()); }, only_by_name},
    {"limits", measure_limits, only_by_name},
};

}  // namespace

std::span<const BenchCase> bench_cases() { return kCases; }

}  // namespace sinew
