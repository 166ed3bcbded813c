#include "geometry/primitives.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kBlock =
    R"({"bodies": [{"shape": {"box": [0.2, 0.05, 0.2]}, "spacing": 0.0125, "position": [0, 0.026, 0],
    "friction": 0.5, "material": {"young": 1e6, "damping": 5}}], "colliders": [{"shape": {"plane": [0, 1, 0]}, "friction": 0.5}]})";

TEST(Collider, IsNeverEnteredAtAnySpeedOrBudget) {
  for (const char* budget : {"solver.max_iterations=1", "solver.max_iterations=50"}) {
    Trial trial(
        R"({"bodies": [{"shape": {"sphere": 0.05}, "spacing": 0.0125, "position": [0.02, 0.5, 0], "velocity": [0, -100, 0]}],
        "colliders": [{"shape": {"box": [100, 0.001, 100]}}, {"shape": {"sphere": 0.05}, "position": [0, 0.2, 0]}]})",
        {budget});
    for (int frame = 0; frame < 15; ++frame) {
      const std::vector<Vec3d>& positions = trial.run(1).now.bodies[0].positions;
      // One iteration a step lets the ball burst, and what flies past the slab's edge may come back below it.
      if (std::ranges::any_of(positions, [](const Vec3d& at) { return max(abs(at.x), abs(at.z)) > 50; })) {
        EXPECT_FALSE(trial.now.stats.solver.converged) << budget;
        break;
      }
      for (const Vec3d& at : positions) {
        ASSERT_GT(at.y, 0.0005) << budget;
        ASSERT_GT(length(at - Vec3d{0, 0.2, 0}), 0.05) << budget;
      }
    }
  }
}

TEST(Collider, FrictionSticksAndSlidesAsCoulombSays) {
  for (const double degrees : {20, 35}) {
    const Vec3d gravity = rotation_from_degrees({0, 0, degrees}) * Vec3d{0, -kGravity, 0};
    Trial trial(kBlock, {fmt::format("gravity=[{},{},0]", gravity.x, gravity.y)});
    const double early = trial.run(20).velocity().x;
    EXPECT_NEAR((trial.run(30).velocity().x - early) / 0.5, max(gravity.x + 0.5 * gravity.y, 0.0), 0.05);
    EXPECT_TRUE(degrees > 30 || abs(trial.centre().x) < 1e-3);
  }
}

TEST(Collider, BlockOfAnyStiffnessThatIsSetDownMovingSlidesAsCoulombSays) {
  for (const double young : {1e7, 1e8, 3e8, 1e9, 1e10, 2e11}) {
    for (const double gap : {0.0, 1e-4}) {
      SCOPED_TRACE(fmt::format("{} Pa, {} m above the floor", young, gap));
      Trial trial(kBlock,
                  {"bodies.0.shape.box=[0.1,0.03,0.12]", "bodies.0.spacing=0.01", "bodies.0.velocity=[3,0,0]",
                   "bodies.0.rotate=[0,40,0]", fmt::format("bodies.0.position=[0,{},0]", 0.015 + gap),
                   fmt::format(R"(bodies.0.material={{"young": {}, "density": 7800}})", young)});
      EXPECT_NEAR(trial.run(15).velocity().x, 3 - 0.5 * kGravity * 0.25, 0.04);
    }
  }
}

TEST(Collider, SheetSlidesOverAFloorOfAnySizeAsCoulombSays) {
  for (const double size : {1.0, 10.0, 100.0}) {
    for (const std::string& shape :
         {fmt::format(R"({{"box": [{0}, 1, {0}]}})", size), std::string(R"({"mesh": "box"})")}) {
      SCOPED_TRACE(fmt::format("{}, {} m", shape, size));
      Trial trial(scene_of(
          R"({"bodies": [{"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [-0.1, 0.001, 0.01], "velocity": [1, 0, 0], "friction": 0.2}],
          "colliders": [{"shape": {"plane": [0, 1, 0]}, "position": [0, -0.5, 0], "rotate": [0, 13, 0], "friction": 0.2}]})",
          {"colliders.0.shape=" + shape}, box_mesh({size, 1, size})));
      EXPECT_NEAR(trial.run(15).velocity().x, 1 - 0.2 * kGravity * 0.25, 0.02);
    }
  }
}

TEST(Collider, CarriesWhatRestsOnIt) {
  Trial trial(kBlock, {R"(colliders.0.keys=[{"time": 1, "translate": [0.2, 0.1, 0]}])"});
  EXPECT_LT(length(trial.run(50).velocity() - Vec3d{0.2, 0.1, 0}), 0.005);
}

TEST(Collider, BodyThatStartsInsideIsWarnedOfAndComesOutGently) {
  Trial trial(kBlock, {"bodies.0.position=[0,0.01,0]"});
  ASSERT_EQ(trial.simulation.warnings().size(), 1);
  for (int frame = 0; frame < 120; ++frame) ASSERT_LT(length(trial.run(1).velocity()), 0.3);
  EXPECT_NEAR(trial.centre().y, 0.025, 0.002);
}

TEST(Collider, OneTooLargeForSinglePrecisionIsWarnedOf) {
  const auto warnings = [](const std::string& collider, double mesh_size = 1) {
    return Trial(
               scene_of(
                   R"({"bodies": [{"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [0, 200, 0]}]})",
                   {"colliders=[" + collider + "]"}, box_mesh({mesh_size, 1, mesh_size})))
        .simulation.warnings();
  };
  const auto advises = [](const std::vector<std::string>& lines, const char* words) {
    return std::ranges::any_of(
        lines, [&](const std::string& line) { return line.find(words) != std::string::npos; });
  };
  EXPECT_TRUE(advises(warnings(R"({"shape": {"sphere": 50}})"), "use a plane, or a shape under 20 m thick"));
  EXPECT_TRUE(advises(warnings(R"({"shape": {"mesh": "box"}, "rotate": [0, 0, 20]})", 20),
                      "use a box, or triangles under 10 m long"));
  EXPECT_FALSE(advises(warnings(R"({"shape": {"mesh": "box"}, "rotate": [0, 0, 20]})", 4), "so large"));
  EXPECT_FALSE(advises(warnings(R"({"shape": {"mesh": "box"}})", 20), "so large"));
  EXPECT_FALSE(advises(warnings(R"({"shape": {"box": [100, 1, 100]}, "rotate": [0, 0, 20]})"), "so large"));
}

}  // namespace
}  // namespace sinew
