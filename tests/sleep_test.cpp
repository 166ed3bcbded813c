// Bodies at rest take no steps, and wake without a trace of having slept.
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kSleepyBlock =
    R"({"shape": {"box": [0.06, 0.04, 0.06]}, "spacing": 0.01, "position": [0, 0.021, 0],
    "material": {"young": 1e5, "damping": 20})";
constexpr const char* kBed = R"({"shape": {"plane": [0, 1, 0]}})";
constexpr int kTimeToFallAsleep = 100;

/// A block on the floor, with more keys, bodies or colliders.
std::string block_with(const std::string& keys = "", const std::string& bodies = "",
                       const std::string& colliders = "") {
  return fmt::format(R"({{"bodies": [{}{}}}{}], "colliders": [{}{}]}})", kSleepyBlock, keys, bodies, kBed,
                     colliders);
}

bool is_asleep(const Trial& trial) { return trial.now.stats.solver.steps == 0; }

double farthest_apart(const Trial& a, const Trial& b) {
  double farthest = 0;
  for (size_t k = 0; k < a.now.bodies.size(); ++k) {
    for (size_t i = 0; i < a.now.bodies[k].positions.size(); ++i)
      farthest = max(farthest, length(a.now.bodies[k].positions[i] - b.now.bodies[k].positions[i]));
  }
  return farthest;
}

/// Something happens at 2 s, or is done then by `act`. The scene must go on as one that never sleeps does.
void expect_to_wake(const std::string& scene, const std::function<void(Simulation&)>& act = {}) {
  Trial sleeper(scene);
  Trial waker(scene, {"solver.sleep=false"});
  EXPECT_TRUE(is_asleep(sleeper.run(119)));
  EXPECT_FALSE(is_asleep(waker.run(119)));
  const Snapshot before = sleeper.now;
  for (Trial* trial : {&sleeper, &waker}) {
    if (act) act(trial->simulation);
    trial->run(12);
  }
  double moved = 0;
  for (size_t i = 0; i < before.bodies[0].positions.size(); ++i)
    moved = max(moved, length(sleeper.now.bodies[0].positions[i] - before.bodies[0].positions[i]));
  EXPECT_GT(moved, 5e-4);
  EXPECT_LT(farthest_apart(sleeper, waker), 0.05 * moved);
}

TEST(Sleep, ABodyAtRestTakesNoStepsAndStaysPut) {
  Trial trial(block_with());
  ASSERT_TRUE(is_asleep(trial.run(kTimeToFallAsleep)));
  const Snapshot before = trial.now;
  EXPECT_TRUE(is_asleep(trial.run(100)));
  EXPECT_EQ(trial.now.bodies[0].positions, before.bodies[0].positions);
  EXPECT_DOUBLE_EQ(trial.now.stats.time, (kTimeToFallAsleep + 100) / 60.0);
  EXPECT_LT(farthest_apart(trial, Trial(block_with(), {"solver.sleep=false"}).run(200)), 2e-5);
}

TEST(Sleep, ComesToAStackAsAWhole) {
  Trial trial(
      block_with("", R"(, {"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.01, "position": [0, 0.08, 0],
      "material": {"young": 1e5, "damping": 20}})"));
  EXPECT_TRUE(is_asleep(trial.run(2 * kTimeToFallAsleep)));
  EXPECT_NEAR(trial.centre(1).y, 0.06, 0.001);
}

TEST(Sleep, EndsAtAKeyOfACollider) {
  expect_to_wake(block_with("", "", R"(, {"shape": {"box": [0.02, 0.1, 0.1]}, "position": [-0.045, 0.05, 0],
      "keys": [{"time": 2}, {"time": 3, "translate": [0.1, 0, 0]}]})"));
}

TEST(Sleep, EndsAtAKeyOfAPinAndWhenOneLetsGo) {
  expect_to_wake(block_with(
      R"(, "pins": [{"min": [-9, 0.03, -9], "keys": [{"time": 2}, {"time": 3, "translate": [0, 0.1, 0]}]}])"));
  expect_to_wake(
      R"({"bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "rotate": [90, 0, 0], "material": {"damping": 20},
      "pins": [{"min": [-9, 0.09, -9], "until": 2}]}]})");
}

TEST(Sleep, EndsAtADragAndAtAChangeOfMaterial) {
  expect_to_wake(block_with(), [](Simulation& simulation) {
    simulation.grab(0, 0);
    simulation.move_pointer({-0.03, 0.05, -0.03});
  });
  expect_to_wake(block_with(), [](Simulation& simulation) {
    MaterialSettings material = simulation.bodies()[0].material;
    material.young = 4e3;
    simulation.set_material(0, material);
  });
}

TEST(Sleep, EndsBeforeAnotherBodyStrikes) {
  expect_to_wake(
      block_with("", R"(, {"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.01, "position": [0, 0.16, 0],
      "material": {"young": 1e5, "density": 3000, "damping": 20}, "pins": [{"until": 2.01}]})"));
}

TEST(Sleep, OneBodySleepsWhileAFarOneSwings) {
  Trial trial(
      block_with("", R"(, {"shape": {"box": [0.1, 0.02, 0.02]}, "spacing": 0.01, "position": [1, 0.5, 0],
      "material": {"young": 1e5, "damping": 0}, "pins": [{"max": [0.96, 9, 9]}]})"));
  const Snapshot before = trial.run(kTimeToFallAsleep).now;
  trial.run(5);
  EXPECT_EQ(trial.now.bodies[0].positions, before.bodies[0].positions);
  EXPECT_NE(trial.now.bodies[1].positions, before.bodies[1].positions);
}

TEST(Sleep, NeverStopsWhatDriftsOrQuivers) {
  Trial adrift(
      R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.01, "velocity": [1e-6, 0, 0]}]})");
  EXPECT_NEAR(adrift.run(180).centre().x, 3e-6, 1e-7);
  // It swings by a thousandth of a spacing.
  Trial steel(R"({"fps": 20000, "bodies": [{"shape": {"box": [0.2, 0.02, 0.02]}, "spacing": 0.01,
      "material": {"young": 2.1e11, "density": 7850, "damping": 0}, "pins": [{"max": [-0.09, 9, 9]}]}], "solver": {"substeps": 1}})");
  EXPECT_FALSE(is_asleep(steel.run(15000)));
}

TEST(Sleep, GustsKeepClothAwake) {
  Trial trial(
      R"({"air": {"wind": [0, 0, 1e-3], "gusts": 0.5}, "bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "rotate": [90, 0, 0],
      "material": {"damping": 20}, "pins": [{"min": [-9, 0.09, -9]}]}]})");
  EXPECT_FALSE(is_asleep(trial.run(kTimeToFallAsleep)));
}

TEST(Sleep, IsInCheckpoints) {
  const std::string scene = block_with(
      R"(, "pins": [{"min": [-9, 0.03, -9], "keys": [{"time": 1.7}, {"time": 3, "translate": [0, 0.1, 0]}]}])");
  Trial straight(scene);
  Trial resumed(scene);
  for (int frame = 0; frame < 112; frame += 7) {
    resumed.simulation.restore(resumed.simulation.checkpoint());
    EXPECT_EQ(resumed.run(7).now.bodies[0].positions, straight.run(7).now.bodies[0].positions) << frame;
    EXPECT_EQ(is_asleep(resumed), is_asleep(straight)) << frame;
  }
}

/// A soft body that has toppled lies on a few hard-pressed surfels, which are apt to chatter.
TEST(Sleep, ComesToASoftBodyOnAnySampling) {
  for (const int particles : {1000, 1500, 2000, 2500, 6000}) {
    Trial trial(
        load_scene(SINEW_SOURCE_DIR "/scenes/gummy_bear.json",
                   {fmt::format("bodies.0.particles={}", particles), "bodies.0.position=[0, 0.3, 0]",
                    "bodies.0.velocity=[0, 0, 0]", R"(bodies.0.material={"young": 1e5, "damping": 20})",
                    fmt::format("colliders=[{}]", kBed)}));
    EXPECT_TRUE(is_asleep(trial.run(400))) << particles;
  }
}

TEST(Sleep, ComesToClothOfAnySpacingThatLiesOnASolid) {
  for (const double spacing : {0.012, 0.018, 0.025, 0.035, 0.06}) {
    Trial trial(R"({"air": {}, "colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
        {"shape": {"sheet": [0.15, 0.15]}, "position": [0.003, 0.078, 0], "rotate": [0, 17, 0], "material": {"damping": 4}},
        {"shape": {"box": [0.25, 0.075, 0.25]}, "spacing": 0.025, "position": [0, 0.0375, 0], "material": {"young": 1e6, "damping": 10}}]})",
                {fmt::format("bodies.0.spacing={}", spacing)});
    EXPECT_TRUE(is_asleep(trial.run(150))) << spacing;
  }
}

TEST(Sleep, ComesToASolidThatLiesOnSlackCloth) {
  for (const char* shape : {R"({"sphere": 0.08})", R"({"sphere": 0.06})", R"({"box": [0.1, 0.14, 0.1]})"}) {
    Trial trial(R"({"air": {}, "bodies": [
        {"spacing": 0.018, "position": [0, 0.085, 0], "friction": 0.8, "material": {"young": 2e4, "density": 250, "damping": 20}},
        {"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.025, "friction": 0.8, "material": {"s0": 5e4, "k_b": 5e-5, "damping": 40},
         "pins": [{"max": [-0.19, 9, 9]}, {"min": [0.19, -9, -9]}, {"max": [9, 9, -0.19]}, {"min": [-9, -9, 0.19]}]}]})",
                {std::string("bodies.0.shape=") + shape});
    EXPECT_TRUE(is_asleep(trial.run(1200))) << shape;
  }
}

}  // namespace
}  // namespace sinew
