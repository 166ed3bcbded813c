#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "base/error.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "io/load.h"
#include "scene/assemble.h"
#include "scene/parse_scene.h"

namespace sinew {
namespace {

struct Measurement {
  int particles = 0;
  double sweeps = 0;
  double seconds = 0;
  double simulated = 0;      ///< Zero if the case is not a scene.
  double stretch = 0;        ///< The most that any edge of cloth was, in any frame.
  double longest_frame = 0;  ///< In seconds.
  int pieces = 0;
};

/// Twists, bends and ripples, so that every particle's SVD has real work to do.
void strain_unevenly(const Model& model, const State& state) {
  upload(model.device(), state.position, model.per_particle<Vec3f>([](const Body& body, int i) {
    const Vec3d at = body.rest_position(i);
    const Vec3d ripple{std::sin(9 * at.y + 1), std::sin(11 * at.z + 2), std::sin(7 * at.x)};
    return as<float>(rotation_from_degrees({90 * at.x, 0, 20 * at.x}) * (at + ripple * 0.02));
  }));
}

/// Plain sweeps, with the update and its residual. The best of several rounds counts.
Measurement measure_sweep(Device& device) {
  const Scene scene = parse_scene(
      R"({"solver": {"accelerator": "none", "substeps": 1, "max_iterations": 40, "tolerance": 1e-12},
    "bodies": [{"shape": {"box": [0.8, 0.64, 0.64]}, "spacing": 0.02, "material": {"model": "stretch"}}]})",
      "sweep");
  const Model model(device, assemble_bodies(scene));
  Storage storage(device);
  const State state = model.initial_state(storage);
  strain_unevenly(model, state);
  Elasticity elasticity(model, state);
  Colliders colliders(model, state, {});
  Stepper stepper(model, state, elasticity, colliders, scene.solver, {});
  Measurement best{model.bodies()[0].count(), 0, 1};
  for (int round = 1; round <= 5; ++round) {
    const Stopwatch watch;
    const double sweeps = stepper.advance_to(round * 1e-3).sweeps;
    device.wait();
    const double seconds = watch.seconds();
    if (sweeps / seconds > best.sweeps / best.seconds) best = {best.particles, sweeps, seconds};
  }
  return best;
}

double largest_stretch(const Mesh& rest, const std::vector<Vec3d>& positions) {
  double largest = 0;
  for (const Triangle& t : rest.triangles) {
    for (int k = 0; k < 3; ++k) {
      const int i = t[k];
      const int j = t[(k + 1) % 3];
      largest =
          max(largest, length(positions[i] - positions[j]) / length(rest.vertices[i] - rest.vertices[j]));
    }
  }
  return largest;
}

/// All of a scene's frames, each with the snapshot that the viewer would take. `act` is what a user does in
/// each.
Measurement measure_scene(Device& device, Scene scene, const std::function<void(Simulation&)>& act = {}) {
  Simulation simulation(std::move(scene), device);
  Measurement result{simulation.stats().particles};
  while (simulation.stats().frame < simulation.scene().frames) {
    const Stopwatch watch;
    if (act) act(simulation);
    simulation.step();
    const Snapshot snapshot = simulation.snapshot();
    result.seconds += watch.seconds();
    result.longest_frame = max(result.longest_frame, watch.seconds());
    result.sweeps += snapshot.stats.solver.sweeps;
    result.stretch =
        max(result.stretch, largest_stretch(simulation.bodies()[0].shell, snapshot.bodies[0].positions));
  }
  result.simulated = simulation.stats().time;
  result.pieces = simulation.stats().pieces;
  return result;
}

Vec3d centre_of(const std::vector<Vec3d>& points) {
  return std::accumulate(points.begin(), points.end(), Vec3d{}) / static_cast<double>(points.size());
}

/// A body of 10,000 particles lands on the floor. After a second, one slanting stroke cuts it from end to
/// end.
Measurement measure_knife(Device& device, std::vector<std::string> changes) {
  changes.insert(changes.end(), {"frames=120", "bodies.0.particles=10000", "bodies.0.velocity=[0, 0, 0]"});
  return measure_scene(device, built_in_scene("gummy_bear", changes), [](Simulation& simulation) {
    if (simulation.stats().frame != 60) return;
    const Vec3d at = centre_of(simulation.snapshot().bodies[0].positions);
    simulation.cut({{at + Vec3d{0.3, 1, 0}, at + Vec3d{-0.4, -1, 2}, at + Vec3d{-0.2, -1, -2}}, {{0, 1, 2}}});
  });
}

Measurement cut_block(Device& device) {
  return measure_knife(device, {R"(bodies.0.shape={"box": [0.2, 0.12, 0.24]})",
                                "bodies.0.position=[0.4, 0.07, 0]", "bodies.0.rotate=[0, 0, 0]"});
}

Measurement cut_bear(Device& device) {
  return measure_knife(device, {"bodies.0.position=[0.4, 0.07, 0]", "bodies.0.rotate=[90, 0, 0]"});
}

/// One second of a square of cloth falling on a ball, with self-contact.
constexpr const char* kDrape = R"({"frames": 60,
    "bodies": [{"shape": {"sheet": [1, 1]}, "spacing": 0.010101, "position": [0, 0.55, 0], "material": {"s0": 5e5}}],
    "colliders": [{"shape": {"sphere": 0.25}, "position": [0, 0.25, 0]}]})";

/// One second of a fine skirt settling on a figure, which then starts to move.
Scene garment() {
  return built_in_scene("skirt", {"frames=60", "bodies.0.spacing=null", "bodies.0.particles=16000"});
}

struct Case {
  std::string name;
  Measurement (*measure)(Device&);
  bool compares_back_ends = false;
};

const Case kCases[] = {
    {"sweep", measure_sweep, true},
    {"default_scene", [](Device& device) { return measure_scene(device, load_scene({})); }},
    {"knife", cut_block},
    {"knife_mesh", cut_bear},
    {"cloth_scene", [](Device& device) { return measure_scene(device, built_in_scene("drape")); }},
    {"drape", [](Device& device) { return measure_scene(device, parse_scene(kDrape, "drape")); }},
    {"garment", [](Device& device) { return measure_scene(device, garment()); }},
};

Report run_case(const Case& chosen, Target target, int threads, bool prints) {
  Device device(target, threads);
  const Measurement result = chosen.measure(device);
  const double rate = result.particles * result.sweeps / result.seconds;
  Report row{{"name", chosen.name},
             {"backend", device.backend_name()},
             {"instructions", name_of(target)},
             {"threads", device.threads()},
             {"particles", result.particles},
             {"particle_sweeps_per_second", rate}};
  if (result.simulated > 0) row["real_time_factor"] = result.simulated / result.seconds;
  if (result.simulated > 0) row["longest_frame_ms"] = 1e3 * result.longest_frame;
  if (result.pieces > 1) row["pieces"] = result.pieces;
  if (result.stretch > 0) row["largest_stretch"] = result.stretch;
  if (prints) {
    fmt::print("{:<14} {:<12} {:>7} {:>9} {:>10.1f} {:>10} {:>14}\n", chosen.name, name_of(target),
               device.threads(), result.particles, rate / 1e6,
               result.simulated > 0 ? fmt::format("{:.2f}×", result.simulated / result.seconds) : "",
               result.simulated > 0 ? fmt::format("{:.0f} ms", 1e3 * result.longest_frame) : "");
  }
  return row;
}

}  // namespace

void bench_command(const Options& options) {
  std::vector<std::string> names;
  for (const Case& known : kCases) names.push_back(known.name);
  for (const std::string& name : options.cases) {
    if (std::ranges::count(names, name) == 0)
      throw InputError("there is no case \"{}\"; they are {}", name, fmt::join(names, ", "));
  }
  const Target best = target_for(options);
  const Target cpu = choose_target(Backend::cpu);
  if (!options.json)
    fmt::print("{:<14} {:<12} {:>7} {:>9} {:>10} {:>10} {:>14}\n", "case", "back end", "threads", "particles",
               "M sweeps/s", "real time", "longest frame");

  Report rows = Report::array();
  for (const Case& chosen : kCases) {
    if (!options.cases.empty() && std::ranges::count(options.cases, chosen.name) == 0) continue;
    const auto run_on = [&](Target target, int threads) {
      rows.push_back(run_case(chosen, target, threads, !options.json));
    };
    if (chosen.compares_back_ends && best != Target::scalar) {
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
