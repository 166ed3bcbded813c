// What `--backend auto` makes of a GPU.
#include "exec/cuda_api.h"
#include "on_stand_in.h"

namespace sinew {
namespace {

class StartUp : public OnStandIn {
 protected:
  static std::string objection() {
    std::string text;
    const Target target = choose_checked_target(Backend::automatic, &text);
    EXPECT_EQ(target, text.empty() ? Target::cuda : choose_target(Backend::cpu));
    return text;
  }

  static std::string graph_obstacle() { return cuda_api::graph_obstacle().value_or(""); }
};

TEST_F(StartUp, TakesAGpuThatAgrees) {
  EXPECT_EQ(objection(), "");
  EXPECT_EQ(graph_obstacle(), "");
  EXPECT_LT(stand_in().counts.launches, 2500);
  EXPECT_TRUE(cuda_api::describe().starts_with("An interpreter of PTX, sm_89, 128 multiprocessors"));
}

TEST_F(StartUp, RefusesOneThatDoesNot) {
  restart_natively().capacity = 1000;
  EXPECT_TRUE(contains(objection(), "did not finish: the GPU is out of memory"));
  restart_natively().lost_kernels_from = 1000;
  EXPECT_TRUE(contains(objection(), "check"));
  restart_natively().driver_version = CUDART_VERSION - 1000;
  EXPECT_TRUE(contains(objection(), "update the driver"));
}

TEST_F(StartUp, DoesWithoutGraphsThatFailOrDisagree) {
  restart_natively().refuses_graphs = true;
  EXPECT_EQ(objection(), "");
  EXPECT_EQ(graph_obstacle(), "CUDA failed in building a graph: not supported");

  restart_natively().skipped_in_graphs = "GatherPairLoads";
  EXPECT_EQ(objection(), "");
  EXPECT_TRUE(graph_obstacle().starts_with("with them, CUDA was ")) << graph_obstacle();

  restart_natively().driver_version = 12030;
  EXPECT_EQ(graph_obstacle(), "the driver is older than CUDA 12.4");
}

TEST_F(StartUp, TakesTheFasterForTheSizeAndSaysWhy) {
  restart_natively();
  int timings = 0;
  // These two lines cross at 2000 particles.
  TargetChooser chooser(Backend::automatic, 1, [&](const Scene& scene, Target target, int) {
    const double particles = Trial(scene).now.stats.particles;
    ++timings;
    return Pace{particles, 0, target == Target::cuda ? 198e-6 + 1e-9 * particles : 1e-7 * particles};
  });
  for (const int across : {3, 12})
    EXPECT_EQ(chooser.choose(timing_scene(across)).target, choose_target(Backend::cpu)) << across;
  for (const int across : {13, 100})
    EXPECT_EQ(chooser.choose(timing_scene(across)).target, Target::cuda) << across;
  EXPECT_EQ(chooser.choose(timing_scene(10)).reason,
            "a sweep of about 1000 particles should take 0.199 ms on the GPU and 0.1 ms on the CPU, going by "
            "a short timing");
  EXPECT_EQ(timings, 4);
}

TEST_F(StartUp, TimesEveryMethodAndNoBackEndThatWasGiven) {
  restart_natively();
  TargetChooser chooser(Backend::automatic, 1);
  for (const Method method :
       {Method::sissm, Method::quasi_newton, Method::xpbd, Method::symplectic, Method::mpm})
    EXPECT_TRUE(chooser.choose(timing_scene(3, method)).reason.starts_with("a sweep of about 27 particles"));

  const long calls = stand_in().counts.calls;
  EXPECT_EQ(TargetChooser(Backend::cuda).choose(timing_scene(3)).target, Target::cuda);
  EXPECT_EQ(stand_in().counts.calls, calls);
}

}  // namespace
}  // namespace sinew
