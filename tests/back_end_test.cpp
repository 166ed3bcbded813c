#include "support.h"

namespace sinew {
namespace {

constexpr const char* kTumble = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"sphere": 0.1}, "spacing": 0.02, "position": [0, 0.11, 0], "spin": [0, 0, 200]},
    {"shape": {"box": [0.3, 0.06, 0.06]}, "spacing": 0.02, "position": [0.5, 0.1, 0], "pins": [{"max": [0.4, 9, 9]}],
     "material": {"s0": 2e4, "anisotropy": {"ratios": [2, 1, 1]}}}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

constexpr const char* kHeap =
    R"({"solver": {"tolerance": 1e-4, "max_iterations": 300}, "air": {"wind": [1, 0, 0], "gusts": 0.5}, "bodies": [
    {"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.025, "pins": [{"max": [-0.19, 9, 9]}, {"min": [0.19, -9, -9]}], "material": {"k_b": 1e-3}},
    {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.025, "position": [0, 0.004, 0], "rotate": [0, 25, 0], "material": {"k_b": 1e-3}},
    {"shape": {"sphere": 0.05}, "spacing": 0.02, "position": [0, 0.06, 0], "material": {"density": 200}}]})";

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

/// Pins part a thread of one bond, and a blade a cloth.
constexpr const char* kSnapped = R"({"solver": {"tolerance": 1e-4, "max_iterations": 200}, "bodies": [
    {"shape": {"box": [0.04, 0.02, 0.02]}, "spacing": 0.02, "material": {"fracture": {"critical_stretch": 1.2}},
     "pins": [{"max": [0, 9, 9]}, {"min": [0, -9, -9], "keys": [{"time": 0.1, "translate": [0.01, 0, 0]}], "until": 0.1}]},
    {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [1, 0, 0], "material": {"model": "bond", "young": 1e4, "k_b": 1e-3}}],
    "colliders": [{"shape": {"box": [0.001, 0.01, 0.3]}, "position": [1, -0.01, 0], "cuts": true}]})";

/// Between them they launch every kernel of every solver.
std::vector<Scene> sample_scenes() {
  std::vector<Scene> scenes{scene_of(kTumble), scene_of(kHeap)};
  for (const char* method : {"sissm", "quasi_newton", "xpbd", "explicit"})
    scenes.push_back(scene_of(kMixed, {fmt::format("solver.method={}", method)}));
  scenes.insert(scenes.end(), {scene_of(kSnapped), scene_of(kSliced),
                               scene_of(kSliced, {"solver.method=mpm", "solver.flip=0.5"})});
  return scenes;
}

double largest_difference(const Snapshot& a, const Snapshot& b) {
  double largest = 0;
  for (size_t k = 0; k < a.bodies.size(); ++k) {
    for (size_t i = 0; i < a.bodies[k].positions.size(); ++i)
      largest = max(length(a.bodies[k].positions[i] - b.bodies[k].positions[i]), largest);
  }
  return largest;
}

class BackEnd : public testing::TestWithParam<Target> {};

TEST_P(BackEnd, AgreesWithTheScalarReference) {
  if (std::ranges::count(available_targets(), GetParam()) == 0) GTEST_SKIP() << "this machine cannot run it";
  for (const Scene& scene : sample_scenes()) {
    Trial reference(scene, Target::scalar);
    const Snapshot start = reference.now;
    EXPECT_LT(largest_difference(Trial(scene, GetParam()).run(10).now, reference.run(10).now), 1e-4);
    EXPECT_GT(largest_difference(start, reference.now), 0.02);
  }
}

std::string label_of(const testing::TestParamInfo<Target>& test) {
  return std::array{"scalar", "simd128", "avx2", "avx512", "cuda"}[static_cast<int>(test.param)];
}

INSTANTIATE_TEST_SUITE_P(Each, BackEnd,
                         testing::Values(Target::simd128, Target::avx2, Target::avx512, Target::cuda),
                         label_of);

TEST(Threads, ChangeNoBit) {
  const Target target = choose_target(Backend::cpu);
  for (const Scene& scene : sample_scenes()) {
    EXPECT_EQ(largest_difference(Trial(scene, target, 1).run(10).now, Trial(scene, target, 0).run(10).now),
              0);
  }
}

}  // namespace
}  // namespace sinew
