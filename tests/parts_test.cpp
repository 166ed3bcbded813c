// Meshes in several parts.
#include "geometry/primitives.h"
#include "sinew/checkpoint.h"
#include "support.h"

namespace sinew {
namespace {

/// A block that is pinned at its foot, and a smaller one beside it.
Scene two_parts(double gap, const std::vector<std::string>& changes = {}) {
  const Mesh mesh = joined(box_mesh({0.2, 0.2, 0.2}, {1, 1, 1}), box_mesh({0.12, 0.1, 0.12}, {1, 1, 1}),
                           {0.16 + gap, 0.05, 0});
  return scene_of(
      R"({"bodies": [{"shape": {"mesh": "parts.obj"}, "spacing": 0.02, "material": {"young": 1e6}, "pins": [{"max": [9, -0.08, 9]}]}]})",
      changes, mesh);
}

TEST(Parts, AcrossAHairlineAreOneBody) {
  for (const char* sampling : {"voxel", "poisson", "tetgen"}) {
    for (const double gap : {1e-5, 1.5e-3}) {
      Trial trial(two_parts(gap, {fmt::format("bodies.0.sampling={}", sampling)}));
      EXPECT_EQ(trial.now.stats.pieces, 1) << sampling << " " << gap;
      EXPECT_LT(length(trial.run(20).shift_beyond(0.11)), 0.005) << sampling << " " << gap;
    }
  }
}

TEST(Parts, ThatStartApartAreCountedAndKeepTheirOwnSkin) {
  for (const Scene& scene : {two_parts(0.003), two_parts(1e-5, {"bodies.0.weld=0", "bodies.0.friction=0"})}) {
    Trial trial(scene);
    EXPECT_EQ(trial.now.stats.pieces, 2);
    ASSERT_EQ(trial.simulation.warnings().size(), 1);
    EXPECT_NE(trial.simulation.warnings()[0].find("is in 2 parts"), std::string::npos);
    EXPECT_LT(trial.run(20).shift_beyond(0.11).y, -0.4);
    const Mesh& rest = trial.simulation.bodies()[0].surface;
    const std::vector<Vec3f>& now = trial.now.bodies[0].surface;
    for (const auto& [a, b, c] : rest.triangles)
      EXPECT_NEAR(length(now[a] - now[b]), length(rest.vertices[a] - rest.vertices[b]), 0.005);
  }
}

TEST(Parts, StayApartInACheckpointFromBeforeWelds) {
  Trial apart(two_parts(1e-3, {"bodies.0.weld=0"}));
  Checkpoint checkpoint = apart.run(5).simulation.checkpoint();
  checkpoint.erase("welds");
  Trial resumed(two_parts(1e-3));
  const std::span<const Body> held = resumed.simulation.bodies();
  resumed.simulation.restore(checkpoint);
  EXPECT_EQ(held.data(), resumed.simulation.bodies().data());
  EXPECT_EQ(held[0].weld, 0);
  EXPECT_EQ(resumed.run(5).now.stats.pieces, 2);
  EXPECT_EQ(resumed.now.bodies[0].positions, apart.run(5).now.bodies[0].positions);
}

}  // namespace
}  // namespace sinew
