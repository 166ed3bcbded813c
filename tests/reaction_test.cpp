// The forces on colliders and pins, against statics and momentum.
#include "geometry/primitives.h"
#include "io/export/growing_table.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kLying =
    R"({"bodies": [{"shape": {"box": [0.08, 0.04, 0.08]}, "spacing": 0.02, "position": [0, 0.021, 0], "friction": 1, "material": {"damping": 30}}],
    "colliders": [{"name": "floor", "shape": {"plane": [0, 1, 0]}, "friction": 1}, {"name": "far", "shape": {"sphere": 1}, "position": [9, 0, 0]}]})";

TEST(Reaction, EveryKindOfColliderBearsTheWholeWeightOnASlope) {
  const Vec3d gravity{2, -9, 1};
  for (
      const char* body :
      {"bodies.0.sampling=voxel", "bodies.0.sampling=tetgen",
       R"(bodies.0={"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [0, 0.002, 0], "friction": 1})"}) {
    for (const char* shape :
         {R"({"plane": [0, 1, 0]})", R"({"box": [0.3, 0.1, 0.3]})", R"({"mesh": "box"})"}) {
      Trial trial(scene_of(kLying,
                           {body, "gravity=[2,-9,1]", fmt::format("colliders.0.shape={}", shape),
                            fmt::format("colliders.0.position=[0,{},0]", shape[2] == 'p' ? 0 : -0.05)},
                           box_mesh({0.3, 0.1, 0.3})));
      EXPECT_LT(length(trial.run(40).force_on("floor", 20) / trial.mass() - gravity), 0.02 * length(gravity))
          << body << shape;
      EXPECT_EQ(trial.force_on("far"), Vec3d{});
    }
  }
}

TEST(Reaction, ItsImpulseIsTheMomentumThatABounceTakes) {
  for (const char* young : {"1e5", "1e9"}) {
    Trial trial(kLying, {"gravity=[0,0,0]", "bodies.0.position=[0,0.05,0]", "bodies.0.velocity=[0.3,-1,0]",
                         "bodies.0.material.damping=0", fmt::format("bodies.0.material.young={}", young)});
    const Vec3d before = trial.velocity();
    const Vec3d impulse = trial.force_on("floor", 15) * 0.25;
    const Vec3d lost = (before - trial.velocity()) * trial.mass();
    EXPECT_GT(length(lost), trial.mass());
    EXPECT_LT(length(impulse - lost), 0.05 * length(lost)) << young;
  }
}

TEST(Reaction, APinBearsItsLoadUnderEverySolver) {
  const char* bar =
      R"({"gravity": [0, -2, 0], "bodies": [{"name": "bar", "shape": {"box": [0.04, 0.12, 0.04]}, "spacing": 0.02, "material": {"young": 1e5, "damping": 100},
      "pins": [{"min": [-9, 0.04, -9]}], "forces": [{"max": [9, -0.04, 9], "force": [0, -1, 0]}]}]})";
  for (const char* change : {"solver.method=sissm", "solver.method=quasi_newton", "solver.method=xpbd",
                             "solver.method=explicit", "solver.method=mpm", "solver.integrator=static"}) {
    Trial trial(bar, {change});
    EXPECT_NEAR(trial.run(20).force_on("bar.pin0", 5).y / -(1 + 2 * trial.mass()), 1, 0.01) << change;
  }
}

TEST(Reaction, APinBearsWhatLiesOnIt) {
  Trial trial(
      kLying,
      {"colliders=null",
       R"(bodies.1={"name": "net", "shape": {"sheet": [0.2, 0.2]}, "spacing": 0.02, "position": [0, -0.002, 0], "pins": [{}]})"});
  EXPECT_NEAR(trial.run(40).force_on("net.pin0", 10).y / (-kGravity * (trial.mass(0) + trial.mass(1))), 1,
              0.01);
}

TEST(Reaction, ASleeperStillWeighs) {
  Trial trial(
      kLying,
      {R"(bodies.1={"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [1, 500, 0]})"});
  Trial alone(kLying);
  ASSERT_EQ(alone.run(200).now.stats.solver.steps, 0);
  EXPECT_NEAR(alone.force_on("floor").y / (-kGravity * alone.mass()), 1, 0.01);
  EXPECT_NEAR(trial.run(200).force_on("floor").y / (-kGravity * trial.mass()), 1, 0.01);
  Trial resumed(kLying);
  resumed.simulation.restore(alone.simulation.checkpoint());
  EXPECT_EQ(resumed.force_on("floor"), alone.force_on("floor"));
}

TEST(Reaction, NamesStayTextInASpreadsheet) {
  EXPECT_EQ(csv_text("floor"), "floor");
  EXPECT_EQ(csv_text("a,\"b\""), "\"a,\"\"b\"\"\"");
  for (const std::string formula : {"=1+1", "+1", "-1", "@x"}) EXPECT_EQ(csv_text(formula), "'" + formula);
}

}  // namespace
}  // namespace sinew
