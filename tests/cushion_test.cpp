// Blows and loads on cloth which lies on something else.

#include "support.h"

namespace sinew {
namespace {

/// A block falls on sheets that lie on the floor.
Scene block_on_sheets(int sheets, double young, double speed) {
  return scene_of(fmt::format(
      R"({{"colliders": [{{"shape": {{"plane": [0, 1, 0]}}}}], "bodies": [
      {{"shape": {{"box": [0.08, 0.06, 0.08]}}, "particles": 300, "position": [0.003, {}, 0.002], "velocity": [0, {}, 0],
        "material": {{"young": {}, "density": 1500}}}},
      {{"shape": {{"sheet": [0.2, 0.2]}}, "spacing": 0.02, "position": [0, 0.0011, 0],
        "copies": [{{"count": {}, "translate": [0, 0.0022, 0], "rotate": [0, 17, 0]}}]}}]}})",
      0.04 + 0.0022 * sheets, -speed, young, sheets));
}

void expect_no_gain(Trial& trial, int frames) {
  const double most = trial.energy() + 0.01 * trial.now.stats.totals.kinetic;
  for (int frame = 1; frame <= frames; ++frame) {
    EXPECT_LT(trial.run(1).energy(), most) << "frame " << frame;
    EXPECT_FALSE(trial.now.stats.solver.is_jammed) << "frame " << frame;
  }
}

TEST(Cushion, LayersOfClothStopABlockAndGiveItNoEnergy) {
  for (const int sheets : {2, 3}) {
    for (const double young : {1e5, 1e6, 1e8, 1e11}) {
      for (const double speed : {1.0, 2.5, 6.0}) {
        SCOPED_TRACE(fmt::format("{} sheets, {} Pa, {} m/s", sheets, young, speed));
        Trial trial(block_on_sheets(sheets, young, speed));
        expect_no_gain(trial, 3);
        EXPECT_GT(trial.velocity().y, 0);
      }
    }
  }
}

TEST(Cushion, FloorBearsTheWholeWeightOfABlockThroughCloth) {
  for (const char* floor :
       {R"({"shape": {"plane": [0, 1, 0]}})", R"({"shape": {"box": [3, 1, 3]}, "position": [0, -0.5, 0]})"}) {
    for (const double density : {1e3, 2e4, 1e5}) {
      SCOPED_TRACE(fmt::format("{} kg/m³ on {}", density, floor));
      Trial trial(R"({"bodies": [
          {"shape": {"box": [0.08, 0.06, 0.08]}, "particles": 300, "position": [0.003, 0.033, 0.002], "material": {"young": 1e7, "damping": 30}},
          {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.02, "position": [0, 0.0011, 0]}]})",
                  {fmt::format("colliders=[{}]", floor), "colliders.0.name=floor",
                   fmt::format("bodies.0.material.density={}", density)});
      const double weight = (trial.mass(0) + trial.mass(1)) * kGravity;
      EXPECT_NEAR(trial.run(60).force_on("floor", 30).y, -weight, 0.01 * weight);
    }
  }
}

TEST(Cushion, BlowGoesOnFromACheckpointAsItWouldHave) {
  // The blow lasts for many of these frames.
  Scene scene = block_on_sheets(2, 1e5, 6);
  scene.fps = 1000;
  Trial straight(scene);
  Checkpoint saved = straight.simulation.checkpoint();
  for (int frame = 0; frame < 12; ++frame) {
    Trial resumed(scene);
    resumed.simulation.restore(saved);
    EXPECT_EQ(resumed.run(1).now.bodies[0].positions, straight.run(1).now.bodies[0].positions) << frame;
    saved = resumed.simulation.checkpoint();
  }
}

/// The light sheet goes on brushing the heavy one after they have bounced.
TEST(Cushion, SheetThatBouncesIsNotDrivenOnByABrush) {
  for (int tilt = 0; tilt < 24; ++tilt) {
    SCOPED_TRACE(tilt);
    Trial trial(R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
        {"shape": {"box": [0.15, 0.03, 0.15]}, "spacing": 0.015, "position": [0, 0.015, 0], "material": {"young": 1e7}},
        {"shape": {"sheet": [0.14, 0.14]}, "spacing": 0.025, "thickness": 3e-4, "position": [0, 0.032, 0]},
        {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.0125, "position": [0, 0.07, 0], "velocity": [0, -2, 0], "material": {"density": 6000}}]})",
                {fmt::format("bodies.2.rotate=[{}, 50, 0]", tilt)});
    const double most = trial.energy() + 0.05 * trial.now.stats.totals.kinetic;
    EXPECT_LT(trial.run(8).energy(), most);
  }
}

}  // namespace
}  // namespace sinew
