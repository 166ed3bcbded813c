// Cloth's coarse level.
#include "scene/assemble.h"
#include "solver/coarse/patch_layout.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kCloseSheets =
    R"({"bodies": [{"shape": {"sheet": [0.4, 0.3]}, "spacing": 0.01, "copies": [{"count": 2, "translate": [0, 0.003, 0]}]}]})";

TEST(Patches, ShareEachParticleWhollyAndStayInTheirBody) {
  Device device(choose_target(Backend::cpu), 1);
  const World world(device, assemble_model(scene_of(kCloseSheets)));
  const PatchLayout layout(world);
  std::vector<double> totals(world.particles().count);
  for (const PatchLayout::Patch& patch : layout.patches) {
    for (const auto& [particle, weight] : patch.members) {
      totals[particle] += weight;
      EXPECT_EQ(&world.body_at(particle), &world.bodies()[patch.body]);
    }
    for (const auto& [other, tie] : patch.links) {
      const auto& back = layout.patches[other].links;
      const auto link = std::ranges::find(back, &patch - layout.patches.data(), &PatchLayout::Weight::of);
      EXPECT_NEAR(link == back.end() ? 0 : link->value, tie, 1e-5);
    }
  }
  for (const LiveBody& body : world.bodies()) {
    for (int i = 0; i < body.count(); ++i) EXPECT_NEAR(totals[body.first + i], 1, 1e-6);
  }
  EXPECT_LT(layout.patches.size(), world.particles().count / 8);
}

TEST(Patches, SaveSweepsAndLeaveTheAnswerAlone) {
  const std::string scene =
      R"({"bodies": [{"shape": {"sheet": [0.4, 0.4]}, "spacing": 0.01, "rotate": [90, 0, 0], "material": {"s0": 3e4},
      "pins": [{"min": [-9, 0.199, -9]}]}], "solver": {"substeps": 4, "tolerance": 1e-3, "max_iterations": 500}})";
  Trial with(scene);
  Trial without(scene, {"solver.accelerator=cg"});
  const double start = with.centre().y;
  with.run(3);
  without.run(3);
  EXPECT_NEAR(with.centre().y - start, without.centre().y - start, 0.01 * abs(without.centre().y - start));
  EXPECT_LT(with.now.stats.solver.sweeps, 0.7 * without.now.stats.solver.sweeps);
}

}  // namespace
}  // namespace sinew
