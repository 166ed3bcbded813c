#include "geometry/primitives.h"
#include "geometry/refine.h"
#include "geometry/repair.h"
#include "support.h"

namespace sinew {
namespace {

/// Hangs along x from its edge at x = 0.
constexpr const char* kStrip =
    R"({"gravity": [9.81, 0, 0], "solver": {"integrator": "static"}, "bodies": [{"type": "cloth",
    "shape": {"sheet": [1, 0.2]}, "position": [0.5, 0, 0], "spacing": 0.05, "pins": [{"max": [0, 9, 9]}], "material": {"s0": 5e5}}]})";

TEST(Cloth, HangingStripLengthensAsTheorySays) {
  const std::pair<const char*, double> cases[] = {
      {"bodies.0.spacing=0.1", 1e6},
      {"bodies.0.spacing=0.02", 1e6},
      {"bodies.0.thickness=0.004", 1e6},
      {"bodies.0.material.anisotropy.ratios=[4,1,0.25]", 4e6},
      {R"(bodies.0.material.anisotropy={"ratios": [4, 1, 0.25], "rotate": [0, 90, 0]})", 2.5e5},
      {R"(bodies.0.material={"young": 1e6, "poisson": 0.4})", 1e6}};
  for (const auto& [change, young] : cases) {
    EXPECT_NEAR(Trial(kStrip, {change}).run(1).shift_beyond(0.999).x / (200 * kGravity / (2 * young)), 1,
                0.03)
        << change;
  }
}

TEST(Cloth, OverhangDroopsAsAPlateDoesOnAnyMesh) {
  for (const int cells : {10, 24}) {
    for (const double jitter : {0.0, 0.25}) {
      Random random(13);
      const double step = 0.1 / cells;
      Mesh mesh = sheet_mesh(0.1 + 2 * step, 0.05, cells + 2, cells / 2);
      for (Vec3d& v : mesh.vertices) {
        v.x += 0.05 - step;
        if (v.x > step / 2 && v.x < 0.0999 && abs(v.z) < 0.0249)
          v += Vec3d{random.number(), 0, random.number()} * (jitter * step);
      }
      Trial trial(scene_of(
          R"({"solver": {"integrator": "static"}, "bodies": [{"type": "cloth", "shape": {"mesh": "strip"},
          "pins": [{"max": [1e-6, 9, 9]}], "material": {"k_b": 0.01}}]})",
          {}, mesh));
      EXPECT_NEAR(-trial.run(1).shift_beyond(0.0999).y / (0.2 * kGravity * 1e-4 / (8 * 0.01)), 1, 0.1)
          << cells << " cells, jitter " << jitter;
    }
  }
}

TEST(Cloth, StrainLimitHoldsUnderTenTimesTheLoad) {
  const auto lengthening = [](const char* limit) {
    return Trial(kStrip, {"bodies.0.material.s0=2e3", "bodies.0.material.basis=B1", limit})
        .run(1)
        .shift_beyond(0.999)
        .x;
  };
  EXPECT_GT(lengthening("bodies.0.material.strain_limit=0"), 0.2);
  EXPECT_LT(lengthening("bodies.0.material.strain_limit=0.05"), 0.05);
}

TEST(Cloth, CurvedShapeStaysAtRestAndSeamsStayShut) {
  const Mesh ball = sphere_mesh(0.1, 4);
  Mesh patches;
  for (const Triangle& t : ball.triangles)
    patches = joined(patches, {{ball.vertices[t[0]], ball.vertices[t[1]], ball.vertices[t[2]]}, {{0, 1, 2}}});
  Trial trial(scene_of(
      R"({"gravity": [0, 0, 0], "bodies": [{"type": "cloth", "shape": {"mesh": "ball"}, "material": {"k_b": 0.01}}]})",
      {}, patches));
  EXPECT_EQ(trial.simulation.bodies()[0].count(), ball.vertices.size());
  trial.run(30);
  for (size_t v = 0; v < patches.vertices.size(); ++v)
    ASSERT_LT(length(as<double>(trial.now.bodies[0].surface[v]) - patches.vertices[v]), 1e-5);
}

TEST(Cloth, FallsThroughAirAtAFlatPlatesSpeed) {
  Trial trial(
      R"({"air": {"wind": [0, 1, 0]}, "bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.05, "material": {"k_b": 0.01}}]})");
  EXPECT_NEAR(1 - trial.run(60).velocity().y, std::sqrt(2 * 0.2 * kGravity / (1.2 * 1.2)), 0.03);
}

TEST(Cloth, SlowBendingSwingsAtABeamsFrequencyWhetherOrNotSweepsReuseIt) {
  // Plain sweeps find the bending forces anew each time.
  const char* strip =
      R"({"gravity": [0, -0.1, 0], "solver": {"substeps": 40, "max_iterations": 200}, "bodies": [{"shape": {"sheet": [0.12, 0.04]},
      "position": [0.04, 0, 0], "spacing": 0.01, "pins": [{"max": [1e-6, 9, 9]}], "material": {"s0": 1e3, "k_b": 1e-4, "damping": 0}}]})";
  // A cantilever's first mode has ω = 3.516 √(k_b / ρ t) / L², and is at twice its sag after half a period.
  const double half_period = std::numbers::pi / (3.516 * std::sqrt(1e-4 / 0.2) / square(0.1));
  const double sag = 0.2 * 0.1 * 1e-4 / (8 * 1e-4);
  const auto tip = [&](const char* change) {
    return -Trial(strip, {change})
                .run(static_cast<int>(std::lround(60 * half_period)))
                .shift_beyond(0.0999)
                .y;
  };
  const double reused = tip("solver.accelerator=two_level");
  EXPECT_NEAR(reused / (2 * sag), 1, 0.1);
  EXPECT_NEAR(reused / tip("solver.accelerator=none"), 1, 0.01);
}

TEST(Cloth, ComesToRestWithoutJitter) {
  for (const char* shape :
       {R"(colliders.0.shape={"sphere": 0.15})", R"(colliders.0.shape={"box": [0.22, 0.3, 0.22]})"}) {
    Trial trial(
        R"({"bodies": [{"shape": {"sheet": [0.5, 0.5]}, "spacing": 0.025, "position": [0, 0.16, 0], "friction": 0.8,
        "material": {"damping": 10, "k_b": 1e-4}}], "colliders": [{"friction": 0.8}]})",
        {shape});
    trial.run(180);
    for (const Vec3f& velocity : trial.now.bodies[0].velocities) ASSERT_LT(length(velocity), 0.005) << shape;
    EXPECT_LT(trial.centre().y, 0.12);
  }
}

TEST(Refine, LeavesNoLongEdgeAndNoCrack) {
  const Mesh mesh = refined(box_mesh({1, 0.3, 0.1}), 0.15);
  EXPECT_TRUE(repair(mesh).is_closed());
  EXPECT_NEAR(mesh.volume(), 0.03, 1e-12);
  for (const Triangle& t : mesh.triangles) {
    for (int k = 0; k < 3; ++k) ASSERT_LE(length(mesh.vertices[t[k]] - mesh.vertices[t[(k + 1) % 3]]), 0.15);
  }
}

/// The limp end keeps its bending forces through a solve, and the stiff part must not.
TEST(Cloth, StiffAndLimpPartsSwingAsTheExplicitSolverSays) {
  const auto swing = [](const char* solver) {
    Trial trial(R"({"bodies": [{"shape": {"sheet": [0.4, 0.06]}, "spacing": 0.02, "self_contact": false,
        "material": {"s0": 5e4, "k_b": 1e-5, "damping": 2}, "pins": [{"max": [-0.17, 9, 9]}],
        "regions": [{"max": [0.1, 9, 9], "material": {"k_b": 0.03}}]}]})",
                {solver});
    return trial.run(8).now.bodies[0].positions;
  };
  const std::vector<Vec3d> expected = swing("solver.method=explicit");
  const std::vector<Vec3d> found = swing("solver.substeps=8");
  double lowest = 0;
  for (const Vec3d& position : expected) lowest = min(lowest, position.y);
  EXPECT_LT(lowest, -0.05);
  for (size_t i = 0; i < expected.size(); ++i) EXPECT_LT(length(found[i] - expected[i]), -0.03 * lowest) << i;
}

}  // namespace
}  // namespace sinew
