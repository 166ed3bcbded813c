// What has no room stays calm.
#include "contact/guard_kernels.h"
#include "crossings.h"

namespace sinew {
namespace {

/// Two fingers close on hanging sheets in a tenth of a second, and open again from 0.2 s on.
Scene pinch(double gap, int layers, double spacing) {
  const auto finger = [&](double side) {
    return fmt::format(R"({{"shape": {{"box": [0.01, 0.04, 0.03]}}, "position": [{}, 0.04, 0], "friction": 1,
        "keys": [{{"time": 0.1, "translate": [{}, 0, 0]}}, {{"time": 0.2}}, {{"time": 0.3, "translate": [0, 0, 0]}}]}})",
                       0.01 * side, (gap / 2 - 0.005) * side);
  };
  return scene_of(fmt::format(
      R"({{"bodies": [{{"shape": {{"sheet": [0.09, 0.15]}}, "spacing": {}, "rotate": [0, 0, 90], "position": [{}, 0.03, 0],
      "friction": 1, "pins": [{{"min": [-1, 0.074, -1]}}], "copies": [{{"count": {}, "translate": [0.0025, 0, 0]}}]}}], "colliders": [{}, {}]}})",
      spacing, -0.00125 * (layers - 1), layers, finger(-1), finger(1)));
}

TEST(Squeeze, FingersDoNotThrowClothEvenIfTheyShut) {
  for (const auto& [gap, layers, spacing] :
       {std::tuple(0.001, 1, 0.01), {0, 1, 0.01}, {-0.0005, 1, 0.0125}, {0, 2, 0.01}}) {
    SCOPED_TRACE(fmt::format("{} layers in {} m", layers, gap));
    Trial trial(pinch(gap, layers, spacing));
    const int usual = trial.run(2).now.stats.solver.sweeps;
    while (trial.now.stats.frame < 20) {
      EXPECT_LT(trial.run(1).now.stats.solver.sweeps, 10 * usual) << "frame " << trial.now.stats.frame;
      float fastest = 0;
      for (const Vec3f& velocity : trial.now.bodies[0].velocities) fastest = max(fastest, length(velocity));
      EXPECT_LT(fastest, 1) << "frame " << trial.now.stats.frame;
    }
    // Fingers that have gone through a layer may leave it caught.
    EXPECT_TRUE(gap < 0 || layers > 1 || count_crossings(trial) == 0);
  }
}

TEST(Squeeze, FingersThatShutHoldClothUp) {
  Scene scene = pinch(0, 1, 0.0125);
  scene.bodies[0].pins[0].until = 0.1;
  Trial trial(scene);
  const double height = trial.run(6).centre().y;
  EXPECT_NEAR(trial.run(6).centre().y, height, 0.005);  // It would fall 5 cm.
}

TEST(Squeeze, NoRunOfMovesPressesAPairOutOfContact) {
  float gap = 1;
  for (int step = 0; step < 100'000; ++step) gap = min(gap, guard::least_gap(gap));
  EXPECT_GT(gap, 4 * guard::kLeastLiveGap);
  // One that pins have pressed closer has to open before it may move at all.
  EXPECT_GT(guard::least_gap(2 * guard::kLeastLiveGap), 4 * guard::kLeastLiveGap);
}

TEST(Squeeze, SheetsUnderSteelNeverCross) {
  Trial trial(R"({"bodies": [
      {"shape": {"sheet": [0.12, 0.12]}, "spacing": 0.03, "position": [0, 0.002, 0], "copies": [{"count": 2, "translate": [0, 0.003, 0], "rotate": [0, 25, 0]}]},
      {"shape": {"box": [0.075, 0.3, 0.075]}, "spacing": 0.025, "position": [0, 0.16, 0], "material": {"young": 1e8, "density": 7800, "damping": 5}}],
      "colliders": [{"shape": {"plane": [0, 1, 0]}}]})");
  EXPECT_TRUE(never_crosses(trial, 60));
}

}  // namespace
}  // namespace sinew
