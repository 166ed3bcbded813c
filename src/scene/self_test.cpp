#include "sinew/self_test.h"

#include <fmt/core.h>

#include "exec/cuda_api.h"
#include "geometry/playback.h"
#include "geometry/primitives.h"
#include "sinew/scene.h"
#include "sinew/simulation.h"

namespace sinew {
namespace {

constexpr const char* kTumble = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"sphere": 0.1}, "spacing": 0.02, "position": [0, 0.11, 0], "spin": [0, 0, 200], "material": {"damping": 20}},
    {"shape": {"box": [0.3, 0.06, 0.06]}, "spacing": 0.02, "position": [0.5, 0.1, 0], "pins": [{"max": [0.4, 9, 9]}],
     "material": {"s0": 2e4, "anisotropy": {"ratios": [2, 1, 1]}}},
    {"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [0.375, 0.15, 0.003]}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

constexpr const char* kHeap =
    R"({"solver": {"tolerance": 1e-4, "max_iterations": 300}, "air": {"wind": [1, 0, 0], "gusts": 0.5}, "bodies": [
    {"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.025, "pins": [{"max": [-0.19, 9, 9]}, {"min": [0.19, -9, -9]}], "material": {"k_b": 1e-3}},
    {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.025, "position": [0, 0.004, 0], "rotate": [0, 25, 0], "material": {"k_b": 1e-3}},
    {"shape": {"sphere": 0.05}, "spacing": 0.02, "position": [0.003, 0.1, 0.002], "material": {"density": 200}}]})";

constexpr const char* kMixed =
    R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
    {"shape": {"box": [0.2, 0.08, 0.08]}, "spacing": 0.02, "sampling": "poisson", "position": [0, 0.08, 0], "material": {"model": "bond", "young": 2e4},
     "regions": [{"min": [0, -9, -9], "material": {"model": "mooney_rivlin"}}], "forces": [{"point": [1, 0, 0], "force": [0, 0, 0.1]}]},
    {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [1, 1, 0], "pins": [{"max": [0.95, 9, 9]}], "material": {"model": "bond", "young": 1e4}}]})";

/// A blade goes through dough, which then lands.
constexpr const char* kSliced = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"box": [0.12, 0.06, 0.06]}, "spacing": 0.02, "position": [0, 0.07, 0], "material": {"young": 3e4, "plasticity": {"yield_stress": 500, "hardening": 5e3}}}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}},
    {"shape": {"sheet": [0.02, 0.3]}, "rotate": [0, 0, 90], "position": [0.002, 0.12, 0], "cuts": true, "keys": [{"time": 0.01, "translate": [0, -0.2, 0]}]}]})";

/// Pins pull apart a thread of one bond, and a blade cuts a cloth.
constexpr const char* kSnapped = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"box": [0.04, 0.02, 0.02]}, "spacing": 0.02, "material": {"fracture": {"critical_stretch": 1.2}},
     "pins": [{"max": [0, 9, 9]}, {"min": [0, -9, -9], "keys": [{"time": 0.1, "translate": [0.01, 0, 0]}], "until": 0.1}]},
    {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [1, 0, 0], "material": {"model": "bond", "young": 1e4, "k_b": 1e-3}}],
    "colliders": [{"shape": {"box": [0.001, 0.01, 0.3]}, "position": [1, -0.01, 0], "cuts": true}]})";

/// Three bodies with a fracture energy are pulled: a thread snaps, a block holds, and a ribbon yields. A mesh
/// blade pushes another block.
constexpr const char* kTough =
    R"({"gravity": [0, 0, 0], "solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"box": [0.04, 0.02, 0.02]}, "spacing": 0.02, "material": {"fracture": {"energy": 10, "strength": 2e4}},
     "pins": [{"max": [0, 9, 9]}, {"min": [0, -9, -9], "keys": [{"time": 0.1, "translate": [0.01, 0, 0]}]}]},
    {"shape": {"box": [0.06, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 1, 0], "material": {"model": "bond", "fracture": {"energy": 10, "strength": 2e4}},
     "pins": [{"max": [-0.01, 9, 9]}], "forces": [{"force": [1, 0, 0]}]},
    {"shape": {"sheet": [0.08, 0.04]}, "spacing": 0.02, "position": [0, 2, 0],
     "material": {"k_b": 1e-3, "plasticity": {"yield_stress": 2e3, "hardening": 1e4}, "fracture": {"energy": 10, "strength": 2e4}},
     "pins": [{"max": [-0.01, 9, 9]}, {"min": [0.03, -9, -9], "keys": [{"time": 0.1, "translate": [0.002, 0.01, 0]}]}]},
    {"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 3, 0]}],
    "colliders": [{"shape": {"mesh": "blade"}, "position": [0, 2.975, 0], "cuts": true, "keys": [{"time": 0.2, "translate": [0, 0.04, 0]}]}]})";

/// A sheet is driven right through another, with a particle between them that has nowhere to go.
constexpr const char* kJammed =
    R"({"gravity": [0, 0, 0], "solver": {"tolerance": 1e-4, "substeps": 4, "max_iterations": 10}, "bodies": [
    {"shape": {"box": [0.02, 0.02, 0.02]}, "spacing": 0.02, "position": [0.02, 0.0125, -0.01], "friction": 0, "material": {"density": 1e5}},
    {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.1, "pins": [{}]},
    {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.1, "position": [0, 0.04, 0], "pins": [{"keys": [{"time": 0.1625, "translate": [0, 0, 0]}, {"time": 0.1645, "translate": [0, -0.06, 0]}]}]}]})";

/// A stiff block bounces by itself, beside a soft one. Another stiff block lands too slowly to bounce.
constexpr const char* kStruck =
    R"({"solver": {"tolerance": 1e-4}, "colliders": [{"shape": {"plane": [0, 1, 0]}, "friction": 0}], "bodies": [
    {"shape": {"box": [0.06, 0.06, 0.06]}, "spacing": 0.02, "position": [0, 0.12, 0], "spin": [0, 100, 0], "material": {"young": 1e8}},
    {"shape": {"box": [0.06, 0.06, 0.06]}, "spacing": 0.02, "position": [0.5, 0.0305, 0], "material": {"young": 1e8}},
    {"shape": {"box": [0.06, 0.06, 0.06]}, "spacing": 0.02, "position": [1, 0.5, 0]}]})";

/// A sheet starts a little inside a box that swells, another follows that box, a block hangs from a third
/// whose seam shuts, and a balloon fills.
constexpr const char* kRigged = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"sheet": [0.12, 0.06]}, "spacing": 0.02, "position": [0.0503, 0.049, 0.001], "material": {"k_b": 1e-3}},
    {"shape": {"sheet": [0.04, 0.04]}, "spacing": 0.02, "position": [-0.07, 0, 0], "rotate": [0, 0, 90], "pins": [{"min": [-9, 0.01, -9], "follow": "box"}]},
    {"name": "panel", "type": "cloth", "shape": {"mesh": "sewn"}, "position": [1, 0, 0], "sew": {"seconds": 2}, "material": {"k_b": 1e-3}},
    {"name": "block", "shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [1, -0.03, 0], "material": {"density": 10}},
    {"type": "cloth", "shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [2, 0, 0], "pressure": 50, "material": {"k_b": 1e-3}}],
    "attachments": [{"bodies": ["block", "panel"], "min": [-9, -0.025, -9]}],
    "colliders": [{"name": "box", "shape": {"mesh": "swelling"}, "animation": true}]})";

Mesh sample_mesh(const std::string& name) {
  if (name == "blade") return sheet_mesh(0.2, 0.2);
  if (name == "sewn") {
    Mesh sheet = sheet_mesh(0.08, 0.08, 4, 4);
    sheet.lines = {{0, 2}};
    return sheet;
  }
  Mesh box = box_mesh({0.1, 0.1, 0.1});
  box.clips = {clip_through({box.vertices, box.scaled({1.2, 1, 1}).vertices}, 1)};
  return box;
}

/// A block and a cloth fall on a floor, and on each other.
constexpr const char* kQuick =
    R"({"frames": 4, "solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"box": [0.06, 0.06, 0.06]}, "spacing": 0.02, "position": [0, 0.032, 0]},
    {"shape": {"sheet": [0.12, 0.12]}, "spacing": 0.03, "position": [0, 0.07, 0], "material": {"k_b": 1e-3}}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

double larger_distance(double largest, double distance) {
  return std::isnan(distance) ? std::numeric_limits<double>::infinity() : max(largest, distance);
}

Snapshot run_to_end(const Scene& scene, Target target, int threads) {
  Device device(target, threads);
  Simulation simulation(scene, device);
  while (simulation.stats().frame < scene.frames) {
    simulation.step();
    if (simulation.stats().frame == scene.frames / 2) simulation.restore(simulation.checkpoint());
  }
  return simulation.snapshot();
}

/// Broken surfaces whose topology differs, as rounding may cause, cannot be compared and are left out.
double largest_surface_difference(const Snapshot& a, const Snapshot& b) {
  double largest = 0;
  for (size_t k = 0; k < a.bodies.size(); ++k) {
    const BodySnapshot& one = a.bodies[k];
    const BodySnapshot& other = b.bodies[k];
    if (one.surface.size() != other.surface.size() ||
        (one.broken && other.broken && one.broken->mesh.triangles != other.broken->mesh.triangles))
      continue;
    for (size_t v = 0; v < one.surface.size(); ++v)
      largest = larger_distance(largest, length(one.surface[v] - other.surface[v]));
  }
  return largest;
}

std::optional<std::string> objection_from(const Reference& reference) {
  try {
    const double difference = reference.difference_on(Target::cuda);
    if (difference < Reference::kTolerance) return std::nullopt;
    return fmt::format(
        "CUDA was {:.2g} m off the scalar back end in a short check; `sinew selftest` says more", difference);
  } catch (const std::runtime_error& error) {
    return fmt::format("a short check of CUDA did not finish: {}", error.what());
  }
}

}  // namespace

std::vector<Scene> sample_scenes() {
  std::vector<Scene> scenes;
  const auto add = [&](const std::string& name, const char* text, std::vector<std::string> changes = {}) {
    changes.emplace_back("frames=10");
    scenes.push_back(parse_scene(text, name, sample_mesh, changes));
  };
  add("solids", kTumble);
  add("contact", kHeap);
  for (const char* method : {"sissm", "quasi_newton", "xpbd", "explicit"})
    add(method, kMixed, {fmt::format("solver.method={}", method)});
  add("fracture", kSnapped);
  add("toughness", kTough);
  add("cutting", kSliced);
  add("mpm", kSliced,
      {"solver.method=mpm", "solver.flip=0.5",
       R"(bodies.1={"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [1, 1, 0], "pins": [{"min": [-9, 1, -9]}]})"});
  add("jam", kJammed);
  add("impact", kStruck);
  add("rigging", kRigged);
  return scenes;
}

double largest_difference(const Snapshot& a, const Snapshot& b) {
  double largest = 0;
  for (size_t k = 0; k < a.bodies.size(); ++k) {
    for (size_t i = 0; i < a.bodies[k].positions.size(); ++i)
      largest = larger_distance(largest, length(a.bodies[k].positions[i] - b.bodies[k].positions[i]));
  }
  return largest;
}

Reference::Reference(Scene scene) : scene_(std::move(scene)), end_(run_to_end(scene_, Target::scalar, 1)) {}

double Reference::difference_on(Target target, int threads) const {
  const Snapshot end = run_to_end(scene_, target, threads);
  return max(largest_difference(end, end_), largest_surface_difference(end, end_));
}

std::optional<std::string> cuda_objection() {
  if (auto obstacle = cuda_obstacle()) return obstacle;
  const Reference reference(parse_scene(kQuick, "the check"));
  const bool uses_graphs = !cuda_api::graph_obstacle();
  auto objection = objection_from(reference);
  if (!objection || !uses_graphs) return objection;
  cuda_api::disable_graphs("with them, " + *objection);
  return objection_from(reference);
}

Target choose_checked_target(Backend backend, std::string* objection) {
  if (backend != Backend::automatic) return choose_target(backend);
  const auto found = cuda_objection();
  if (found && objection) *objection = *found;
  return found ? choose_target(Backend::cpu) : Target::cuda;
}

}  // namespace sinew
