#include "material/laws.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kRod =
    R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"box": [0.55, 0.075, 0.075]}, "spacing": 0.025,
    "position": [0.225, 0, 0], "pins": [{"max": [0, 9, 9]}], "material": {"young": 2.5e4, "poisson": 0}}]})";

class EachMethod : public testing::TestWithParam<const char*> {
 protected:
  static Trial trial_of(const char* text, std::vector<std::string> overrides = {}) {
    overrides.push_back(fmt::format("solver.method={}", GetParam()));
    return Trial(text, overrides);
  }
};

TEST_P(EachMethod, StruckRodFollowsTheExactWave) {
  // At 10 m/s the wave takes 6 frames along a rod of 1 m. The centre of mass swings out to v L / 2c, and
  // back.
  Trial trial =
      trial_of(kRod, {"bodies.0.shape.box=[1.05,0.075,0.075]", "bodies.0.position=[0.475,0,0]",
                      "bodies.0.material.young=1e5", "bodies.0.velocity=[0.1,0,0]", "solver.substeps=16"});
  for (const double swing : {1, 0, -1, 0, 1})
    EXPECT_NEAR(trial.run(6).shift_beyond(0).x / 0.005, swing, 0.12);
  EXPECT_TRUE(trial.now.stats.solver.converged);
}

TEST_P(EachMethod, EveryLawHangsAsHookeSays) {
  for (const LawEntry& law : all_laws()) {
    Trial trial =
        trial_of(kRod, {"gravity=[0.2,0,0]", "bodies.0.material.damping=30", "bodies.0.material.poisson=0.25",
                        "bodies.0.material.s0=1.25e4", fmt::format("bodies.0.material.model={}", law.name)});
    // The clamp acts at its last particles, half a spacing behind its face.
    EXPECT_NEAR(trial.run(45).shift_beyond(0.48).x / (1000 * 0.2 * square(0.5125) / (2 * 2.5e4)), 1, 0.05)
        << law.name;
  }
}

TEST_P(EachMethod, ClothHangsAsHookeSays) {
  for (const char* model : {"stvk", "bond"}) {
    Trial trial = trial_of(
        R"({"gravity": [1, 0, 0], "bodies": [{"shape": {"sheet": [0.5, 0.2]}, "spacing": 0.025, "position": [0.25, 0, 0],
        "pins": [{"max": [0, 9, 9]}], "material": {"young": 5e3, "poisson": 0.3, "damping": 30}}]})",
        {fmt::format("bodies.0.material.model={}", model)});
    EXPECT_NEAR(trial.run(45).shift_beyond(0.49).x / (200 * 0.25 / (2 * 5e3)), 1, 0.06) << model;
  }
}

TEST_P(EachMethod, BodiesStackWithoutCrossing) {
  Trial trial = trial_of(R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
      {"shape": {"box": [0.2, 0.06, 0.2]}, "spacing": 0.02, "position": [0, 0.04, 0], "material": {"damping": 20}},
      {"shape": {"sheet": [0.16, 0.16]}, "spacing": 0.02, "position": [0, 0.09, 0], "material": {"s0": 1e4, "damping": 20}},
      {"shape": {"box": [0.08, 0.04, 0.08]}, "spacing": 0.02, "position": [0, 0.13, 0], "material": {"damping": 20}}]})");
  trial.run(80);  // The upper block bounces for a second.
  EXPECT_NEAR(trial.centre(0).y, 0.03, 0.003);
  // The sheet's rim curls up, by as much as rounding decides.
  const auto is_under_block = [](const Vec3d& rest) { return max(abs(rest.x), abs(rest.z)) < 0.03; };
  EXPECT_NEAR(trial
                  .mean(
                      1, [&](int i) { return trial.now.bodies[1].positions[i]; }, is_under_block)
                  .y,
              0.06, 0.003);
  EXPECT_NEAR(trial.centre(2).y, 0.08, 0.006);
}

TEST_P(EachMethod, GrabbedBodyFollowsThePointer) {
  Trial trial = trial_of(
      R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.03, "material": {"damping": 5}}]})");
  const Vec3d goal = trial.now.bodies[0].positions[70] + Vec3d{0.1, 0, 0};
  trial.simulation.grab(0, 70);
  trial.simulation.move_pointer(goal);
  EXPECT_LT(length(trial.run(60).now.bodies[0].positions[70] - goal), 0.01);
}

INSTANTIATE_TEST_SUITE_P(Solver, EachMethod, testing::Values("sissm", "quasi_newton", "xpbd", "explicit"),
                         [](const testing::TestParamInfo<const char*>& test) {
                           return std::string(test.param);
                         });

TEST(Solver, SwitchingMethodAndLawKeepsTheMotion) {
  const std::vector<std::string> swinging{"gravity=[0,-1,0]", "bodies.0.material.young=2e5",
                                          "solver.substeps=16"};
  Trial steady(kRod, swinging);
  Trial switched(kRod, swinging);
  MaterialSettings material = switched.simulation.bodies()[0].material;
  for (const auto& [method, model] : {std::pair{Method::symplectic, "corotated"},
                                      {Method::quasi_newton, "stvk"},
                                      {Method::xpbd, "mooney_rivlin"},
                                      {Method::sissm, "neo_hookean"}}) {
    material.model = model;
    switched.simulation.set_material(0, material);
    switched.simulation.set_method(method);
    EXPECT_NEAR(switched.run(8).shift_beyond(0.48).y / steady.run(8).shift_beyond(0.48).y, 1, 0.03) << model;
  }
}

TEST(Solver, RefusesWhatDoesNotExist) {
  for (const std::string method : {"xpbd", "explicit"}) {
    EXPECT_TRUE(refuses(
        [&] {
          Trial(kRod, {"solver.integrator=static", "solver.method=" + method});
        },
        {"test.json: solver", method, "static"}));
  }
  Trial trial(kRod, {"solver.integrator=static"});
  EXPECT_TRUE(refuses([&] { trial.simulation.set_method(Method::xpbd); }, {"xpbd"}));
  EXPECT_TRUE(trial.run(1).now.stats.solver.converged);
}

TEST(Solver, TooLongAStepIsSoftAndSaysSo) {
  Trial trial(kRod,
              {"gravity=[1,0,0]", "bodies.0.material.young=1e7", "solver.method=xpbd", "solver.substeps=1"});
  EXPECT_FALSE(trial.run(2).now.stats.solver.converged);
  EXPECT_LT(length(trial.run(20).shift_beyond(0.48)), 0.1);
}

TEST(Solver, StiffFigureWithThinPartsGainsNoEnergy) {
  Trial trial(load_scene(
      SINEW_SOURCE_DIR "/scenes/gummy_bear.json",
      {"bodies.0.particles=300", R"(bodies.0.material={"model": "bond", "young": 1e9, "poisson": 0.49})"}));
  const auto energy = [&] {
    const auto specific = [&](int i) {
      return Vec3d::all(0.5 * squared_length(trial.now.bodies[0].velocities[i]));
    };
    return trial.mean(0, specific).x + kGravity * trial.centre().y;
  };
  const double start = energy();
  for (int frame = 0; frame < 30; ++frame) {
    trial.run(1);
    ASSERT_LT(energy(), 1.02 * start);
  }
}

TEST(Solver, NoModulusOrRatioGainsEnergy) {
  for (const LawEntry& law : all_laws()) {
    for (const double young : {1e3, 1e6, 1e9}) {
      for (const double poisson : {0.0, 0.49}) {
        Trial trial(fmt::format(
            R"({{"colliders": [{{"shape": {{"plane": [0, 1, 0]}}}}], "bodies": [{{"shape": {{"box": [0.1, 0.08, 0.12]}}, "spacing": 0.02,
            "rotate": [20, 0, 30], "position": [0, 0.15, 0], "material": {{"model": "{}", "young": {}, "s0": {}, "poisson": {}}}}}]}})",
            law.name, young, young / 2, poisson));
        for (int frame = 0; frame < 40; ++frame) {
          const double energy = trial.run(1).now.stats.totals.kinetic / 0.96 + kGravity * trial.centre().y;
          ASSERT_LT(energy, 1.02 * kGravity * 0.15) << law.name << " " << young << " " << poisson;
        }
      }
    }
  }
}

TEST(Solver, UnloadedSolidDoesNotHoldUpTheClothBesideIt) {
  const Scene scene = scene_of(R"({"gravity": [0, 0, 0], "bodies": [
      {"shape": {"sheet": [0.14, 0.14]}, "spacing": 0.011, "rotate": [175, 104, 40], "velocity": [0, 3, 0], "material": {"s0": 2e4, "k_b": 1e-3}},
      {"shape": {"mesh": "bear.obj"}, "fit": 0.06, "particles": 200, "rotate": [269, 54, 63], "position": [1, 0, 0]}]})",
                               {}, load_mesh(SINEW_SOURCE_DIR "/assets/bear.obj"));
  Scene alone = scene;
  alone.bodies.pop_back();
  Trial both(scene), cloth(alone);
  for (int frame = 0; frame < 5; ++frame) {
    EXPECT_LE(both.run(1).now.stats.solver.steps, 2 * cloth.run(1).now.stats.solver.steps);
    EXPECT_TRUE(both.now.stats.solver.converged);
  }
}

}  // namespace
}  // namespace sinew
