// What starts free of intersections stays free. SINEW_FULL_SCENES=1 runs the shipped scenes at full size.
#include "crossings.h"
#include "geometry/primitives.h"
#include "sinew/load.h"

namespace sinew {
namespace {

void expect_no_crossing_in(const std::string& name, const std::vector<std::string>& smaller) {
  const bool is_full = std::getenv("SINEW_FULL_SCENES") != nullptr;
  Trial trial(load_scene(SINEW_SOURCE_DIR "/scenes/" + name, is_full ? std::vector<std::string>() : smaller),
              choose_target(Backend::cpu), is_full ? 0 : 1);
  EXPECT_TRUE(never_crosses(trial, trial.simulation.scene().frames));
  EXPECT_GT(trial.now.stats.totals.contacts, 300);
}

TEST(Promise, TheCheckSeesACrossing) {
  EXPECT_EQ(count_crossings(joined(sheet_mesh(1, 1, 3, 3), sheet_mesh(1, 1, 3, 3), {0.1, 0.01, 0.2})), 0);
  EXPECT_GT(count_crossings(joined(sheet_mesh(1, 1, 3, 3), box_mesh({0.1, 0.1, 0.1}), {0.11, 0.01, 0.2})), 0);
}

TEST(Promise, TheCheckSeesASolidThatCrosses) {
  const char* pair =
      R"({"bodies": [{"shape": {"sphere": 0.05}, "spacing": 0.02}, {"shape": {"sphere": 0.05}, "spacing": 0.02, "position": [1, 0, 0]}]})";
  EXPECT_EQ(count_crossings(Trial(pair)), 0);
  for (const char* change :
       {"bodies.1.position=[0.06,0,0]",
        R"(bodies.1={"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.1, "position": [0, 0.013, 0]})",
        R"(colliders=[{"shape": {"plane": [0, 1, 0]}}])", R"(colliders=[{"shape": {"sphere": 0.03}}])",
        R"(colliders=[{"shape": {"box": [0.05, 0.05, 0.05]}}])",
        R"(colliders=[{"shape": {"sheet": [1, 1]}, "position": [0, 0.013, 0]}])"}) {
    EXPECT_GT(count_crossings(Trial(pair, {change})), 0) << change;
  }
  EXPECT_GT(count_crossings(Trial(pair, {"bodies.0.sampling=tetgen", "bodies.1.sampling=tetgen",
                                         "bodies.1.position=[0.06,0.003,0]"})),
            0);
}

TEST(Promise, HoldsForSolidsThrownTogether) {
  Random random(16);
  for (const char* sampling : {"voxel", "poisson", "tetgen"}) {
    for (const double speed : {2, 8}) {
      Scene scene = scene_of(
          R"({"gravity": [0, 0, 0], "fps": 240, "bodies": [{"shape": {"box": [0.1, 0.08, 0.06]}, "spacing": 0.02, "material": {"young": 1e6}, "copies": [{"count": 3}]}],
          "colliders": [{"shape": {"sheet": [1, 1]}, "position": [0, -0.08, 0]}, {"shape": {"plane": [1, 0, 0]}, "position": [-0.08, 0, 0]}]})",
          {fmt::format("bodies.0.sampling={}", sampling)});
      for (int b = 0; b < 3; ++b) {
        scene.bodies[b].pose = {random.rotation(), Mat3d::identity(0.11)[b]};
        scene.bodies[b].velocity = Mat3d::identity(-speed)[b];
      }
      Trial trial(std::move(scene));
      double contacts = 0;
      while (trial.now.stats.time < 0.2 / speed) {
        ASSERT_TRUE(never_crosses(trial, 1, speed > 2)) << sampling << " at " << speed << " m/s";
        contacts += trial.now.stats.totals.contacts;
      }
      EXPECT_GT(contacts, 0) << sampling << " at " << speed << " m/s";
    }
  }
}

TEST(Promise, WrungCloth) { expect_no_crossing_in("wring.json", {"bodies.0.spacing=0.03"}); }

TEST(Promise, SixLayers) { expect_no_crossing_in("layers_6.json", {"bodies.0.spacing=0.075", "frames=90"}); }

TEST(Promise, HoldsWithOneSweepAndOneStepAFrame) {
  Trial trial(load_scene(SINEW_SOURCE_DIR "/scenes/layers_3.json",
                         {"bodies.0.spacing=0.1", "solver.max_iterations=1", "solver.substeps=1"}));
  EXPECT_TRUE(never_crosses(trial, 60));
  EXPECT_LT(trial.centre(2).y, 0.45);
}

TEST(Promise, HoldsForSheetsThrownTogetherAtRandom) {
  Random random(11);
  for (int throw_number = 0; throw_number < 4; ++throw_number) {
    Scene scene =
        scene_of(R"({"bodies": [{"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.04, "copies": [{"count": 3}]}],
                              "colliders": [{"shape": {"box": [0.05, 0.05, 0.05]}}]})");
    for (int b = 0; b < 3; ++b) {
      const Vec3d position = Mat3d::identity(0.4)[b];
      scene.bodies[b].pose = {random.rotation(), position};
      scene.bodies[b].velocity = position * -std::pow(3, throw_number + 2);
      scene.bodies[b].spin = random.vector(2000);
    }
    Trial trial(std::move(scene));
    EXPECT_TRUE(never_crosses(trial, 12)) << "throw " << throw_number;
  }
}

TEST(Promise, FastMeshColliderTakesClothAlong) {
  Trial trial(scene_of(
      R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.04, "friction": 1}],
      "colliders": [{"shape": {"mesh": "ball"}, "position": [0, -0.3, 0], "keys": [{"time": 1, "translate": [0, 30, 0]}]}]})",
      {}, sphere_mesh(0.1, 4)));
  EXPECT_TRUE(never_crosses(trial, 3));
  EXPECT_GT(trial.centre().y, 1);
}

TEST(Promise, FastBallKeepsItsMomentumInASheet) {
  Trial trial(R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.03},
      {"shape": {"sphere": 0.05}, "spacing": 0.02, "position": [0, 0.3, 0], "velocity": [0, -50, 0], "material": {"young": 1e6, "density": 100}}]})");
  const double sheet = 0.4 * 0.4 * 0.2;
  const double ball = 100 * 4 * std::numbers::pi / 3 * std::pow(0.05, 3);
  EXPECT_TRUE(never_crosses(trial, 3));
  EXPECT_NEAR((sheet * trial.velocity(0).y + ball * trial.velocity(1).y) / (ball * -50), 1, 1e-3);
  EXPECT_GT(trial.centre(1).y, std::ranges::min(trial.now.bodies[0].positions, {}, &Vec3d::y).y);
}

TEST(Promise, CrushedSheetsGiveWayToTheColliderButNotToEachOther) {
  Trial trial(R"({"bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "position": [0, 0.002, 0],
                             "copies": [{"count": 2, "translate": [0, 0.003, 0], "rotate": [0, 30, 0]}]}],
      "colliders": [{"shape": {"plane": [0, 1, 0]}},
                    {"shape": {"plane": [0, -1, 0]}, "position": [0, 0.01, 0], "keys": [{"time": 0.1, "translate": [0, -0.012, 0]}, {"time": 0.2, "translate": [0, 0.1, 0]}]}]})");
  EXPECT_TRUE(never_crosses(trial, 40));
  EXPECT_GT(trial.centre(1).y, trial.centre(0).y);
  EXPECT_GT(trial.centre(0).y, 0);
}

}  // namespace
}  // namespace sinew
