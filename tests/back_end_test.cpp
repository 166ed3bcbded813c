#include "sinew/self_test.h"
#include "support.h"

namespace sinew {
namespace {

class BackEnd : public testing::TestWithParam<Target> {};

TEST_P(BackEnd, AgreesWithTheScalarReference) {
  if (std::ranges::count(available_targets(), GetParam()) == 0) GTEST_SKIP() << "this machine cannot run it";
  for (const Scene& scene : sample_scenes())
    EXPECT_LT(Reference(scene).difference_on(GetParam(), 1), 1e-4) << scene.source;
}

std::string label_of(const testing::TestParamInfo<Target>& test) {
  return std::array{"scalar", "simd128", "avx2", "avx512", "cuda"}[static_cast<int>(test.param)];
}

INSTANTIATE_TEST_SUITE_P(Each, BackEnd,
                         testing::Values(Target::simd128, Target::avx2, Target::avx512, Target::cuda),
                         label_of);

TEST(Profile, CountsClothBendingAmongTheForces) {
  Trial trial(
      R"({"bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "material": {"k_b": 1e-3}}]})");
  Device::Profile& kernels = trial.device.profile.emplace();
  trial.simulation.step();
  EXPECT_GT(kernels["cloth bending"], 0);
  EXPECT_NEAR(
      trial.device.stage_profile[StepStage::forces],
      kernels["cloth bending"] + kernels["cloth stress"] + kernels["cloth force"] + kernels["cloth rebase"],
      1e-12);
}

TEST(Threads, ChangeNoBit) {
  const Target target = choose_target(Backend::cpu);
  for (const Scene& scene : sample_scenes()) {
    Trial alone(scene, target, 1);
    const Snapshot start = alone.now;
    EXPECT_EQ(largest_difference(alone.run(10).now, Trial(scene, target, 0).run(10).now), 0) << scene.source;
    EXPECT_GT(largest_difference(start, alone.now), 200 * Reference::kTolerance) << scene.source;
  }
}

}  // namespace
}  // namespace sinew
