// The product's own CUDA path gives right answers, and fails cleanly.
#include "exec/limits.h"
#include "on_stand_in.h"
#include "viewer/session/rewind_history.h"

namespace sinew {
namespace {

using CudaPath = OnStandIn;

class CudaSample : public OnStandIn, public testing::WithParamInterface<Scene> {};

TEST_P(CudaSample, AgreesWithTheScalarReference) {
  EXPECT_LT(Reference(GetParam()).difference_on(Target::cuda), 1e-4);
}

TEST_P(CudaSample, NoBitDependsOnTheOrderOfThreadsOrOnGraphs) {
  const auto run_with = [&](const ptx::Settings& settings) {
    ptx::restart(settings);
    return Trial(GetParam(), Target::cuda).run(2).simulation.checkpoint();
  };
  EXPECT_TRUE(run_with({.order_seed = 1}) == run_with({.order_seed = 2, .refuses_graphs = true}));
}

INSTANTIATE_TEST_SUITE_P(Each, CudaSample, testing::ValuesIn(sample_scenes()),
                         [](const auto& test) { return test.param.source; });

TEST_F(CudaPath, TheSelfTestReachesEveryKernel) {
  restart_natively();
  for (const Scene& scene : sample_scenes()) Reference(scene).difference_on(Target::cuda);
  Device device(Target::cuda);
  measure_flops(device, 16);
  measure_launch(device, true);

  const ptx::Words kernels = ptx::module().plain_names();
  EXPECT_GT(kernels.size(), 90);
  for (const std::string& kernel : kernels) {
    const bool is_sinews = kernel == "steer" || stand_in().settings.native_kernels.contains(kernel);
    const bool is_for_simd = kernel == "CopyForRuns";
    EXPECT_TRUE(!is_sinews || (stand_in().counts.by_kernel[kernel].open_launches > 0) != is_for_simd)
        << kernel;
  }
  // Had a name not matched, that kernel would have passed for a seeded one.
  for (const auto& [name, kernel] : stand_in().settings.native_kernels)
    EXPECT_EQ(std::ranges::count(kernels, name), 1) << name;
}

TEST_F(CudaPath, TheKernelsThatOnlyTimeRunCleanly) {
  Device device(Target::cuda);
  EXPECT_GT(measure_flops(device, 32), 0);
  EXPECT_GT(measure_bandwidth(device, 256, 1), 0);
}

/// Drags, changes and cuts a scene, and goes back to a checkpoint.
Snapshot handle(const Scene& scene, Target target) {
  Device device(target);
  Simulation simulation(scene, device);
  simulation.grab(0, 0);
  simulation.move_pointer({-0.03, 0.012, -0.01});
  simulation.step();
  simulation.release();
  simulation.set_material(0, {.young = 2e4, .plastic_model = PlasticModel::additive});
  simulation.set_pins(1, {});
  simulation.cut(knife({0.003, 0, 0}, {1, 0, 0}));
  simulation.restore(simulation.checkpoint());
  const auto bookmark = simulation.bookmark();
  simulation.step();
  simulation.go_back_to(*bookmark);
  simulation.step();
  return simulation.snapshot();
}

TEST_F(CudaPath, WhatAUserDoesAgreesWithTheScalarReference) {
  const Scene scene = scene_of(kBlockAndCloth, {"solver.tolerance=1e-4", "solver.max_iterations=200"});
  const Snapshot got = handle(scene, Target::cuda);
  const Snapshot expected = handle(scene, Target::scalar);
  EXPECT_EQ(got.stats.pieces, 4);
  EXPECT_LT(largest_difference(got, expected), 1e-4);
}

TEST_F(CudaPath, ListsOfPairsThatOverflowGiveWhatTheCpuDoes) {
  // The sheets meet all at once, which makes far more pairs than a search leaves room for.
  const Scene scene =
      scene_of(R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sheet": [0.8, 0.8]}, "spacing": 0.01},
      {"shape": {"sheet": [0.8, 0.8]}, "spacing": 0.01, "position": [0, 0.02, 0], "rotate": [0, 10, 0], "velocity": [0, -0.6, 0]}]})");
  restart_natively();
  Trial on_gpu(scene, Target::cuda);
  const Checkpoint got = on_gpu.run(2).simulation.checkpoint();
  EXPECT_GT(got.at("pair targets").size() / sizeof(int), 20'000);
  EXPECT_TRUE(got == Trial(scene).run(2).simulation.checkpoint());
}

TEST_F(CudaPath, ASkinThatIsOpenedDuringStepsIsTheSame) {
  const Scene scene = scene_of(
      R"({"bodies": [{"shape": {"box": [0.2, 0.06, 0.06]}, "spacing": 0.01, "material": {"fracture": {"critical_stretch": 1.05}},
      "pins": [{"max": [-0.08, 9, 9]}, {"min": [0.08, -9, -9], "keys": [{"time": 0.1, "translate": [0.03, 0.03, 0]}]}]}]})");
  restart_natively();
  const Snapshot got = Trial(scene, Target::cuda).run(6).now;
  const Snapshot expected = Trial(scene).run(6).now;
  ASSERT_GT(got.stats.broken_bonds, 100);
  EXPECT_TRUE(got.bodies[0].surface == expected.bodies[0].surface);
  EXPECT_EQ(got.bodies[0].broken->mesh.triangles, expected.bodies[0].broken->mesh.triangles);
  EXPECT_EQ(*got.bodies[0].vertex_particles, *expected.bodies[0].vertex_particles);
}

TEST_F(CudaPath, AnyCallMayFailWithAMessageAndNoLeak) {
  const Scene scene = scene_of(kBlockAndCloth, {"solver.substeps=1", "solver.max_iterations=3"});
  restart_natively();
  const Snapshot expected = handle(scene, Target::cuda);
  const auto calls = static_cast<double>(stand_in().counts.calls);
  int messages = 0;
  Random random(5);
  for (int trial = 0; trial < 200; ++trial) {
    const long call = restart_natively().failing_call = static_cast<long>(random.number(0, calls));
    // A graph that fails is done without, and so passes unremarked.
    const std::string error =
        error_of([&] { EXPECT_EQ(largest_difference(handle(scene, Target::cuda), expected), 0); });
    EXPECT_TRUE(error == "nothing" || error.ends_with(": a chosen failure")) << error;
    messages += error == "nothing" ? 0 : 1;
    ASSERT_TRUE(has_no_leak()) << "after call " << call;
  }
  EXPECT_GT(messages, 100);
  EXPECT_LT(messages, 200);
}

TEST_F(CudaPath, AResetMendsAFailedStep) {
  Trial trial(scene_of(kBlockAndCloth), Target::cuda);
  const Snapshot expected = trial.run(1).now;
  stand_in().settings.failing_call = stand_in().counts.calls + 5;
  EXPECT_THROW(trial.simulation.step(), std::runtime_error);
  EXPECT_THROW(trial.simulation.step(), std::runtime_error);
  trial.simulation.reset();
  EXPECT_EQ(largest_difference(trial.run(1).now, expected), 0);
}

TEST_F(CudaPath, NothingHalfBuiltIsStepped) {
  // After a cut, the tables of contact grow when they are next used.
  const std::function<void(Simulation&)> changes[] = {
      [](Simulation& simulation) { simulation.set_material(0, {.plastic_model = PlasticModel::additive}); },
      [](Simulation& simulation) {
        simulation.cut(knife({0.003, 0, 0}, {1, 0, 0}));
        simulation.step();
      },
      [](Simulation& simulation) {
        simulation.cut(knife({0.003, 0, 0}, {1, 0, 0}));
        simulation.checkpoint();
      }};
  for (const auto& change : changes) {
    Trial trial(scene_of(kBlockAndCloth, {"bodies.0.spacing=0.01"}), Target::cuda);
    stand_in().settings.capacity = stand_in().memory.bytes_in_use();
    EXPECT_THROW(change(trial.simulation), std::runtime_error);
    stand_in().settings = {};
    EXPECT_THROW(trial.simulation.step(), std::runtime_error);
    trial.simulation.reset();
    EXPECT_NEAR(trial.run(1).centre().y, 0.02, 0.001);
  }
}

TEST_F(CudaPath, RunningOutOfMemoryIsAMessage) {
  stand_in().settings.capacity = 2'000'000;
  const std::string error =
      error_of([] { Trial(scene_of(kBlockAndCloth, {"bodies.0.spacing=0.002"}), Target::cuda).run(1); });
  EXPECT_TRUE(error.starts_with("the GPU is out of memory")) << error;
  EXPECT_TRUE(error.ends_with("of 2 MB free; try fewer particles, or --backend cpu")) << error;
}

TEST_F(CudaPath, SpareMemoryIsGivenBackBeforeItRunsOut) {
  stand_in().settings.capacity = 1'000'000;
  Device device(Target::cuda);
  for (const size_t bytes : {900'000, 200'000, 950'000})
    EXPECT_EQ(error_of([&] { device.release(device.allocate(bytes)); }), "nothing");
}

TEST_F(CudaPath, RewindGivesWayWhenMemoryIsShort) {
  restart_natively();
  Trial trial(scene_of(R"({"bodies": [{"shape": {"box": [0.2, 0.2, 0.2]}, "spacing": 0.01}]})"),
              Target::cuda);
  RewindHistory history;
  EXPECT_TRUE(history.remember(trial.simulation));
  trial.run(6);
  stand_in().settings.capacity = stand_in().memory.bytes_in_use() / 2;
  EXPECT_FALSE(history.remember(trial.simulation));
  EXPECT_FALSE(history.has(0));
  EXPECT_NEAR(trial.run(1).velocity().y, -kGravity * 7 / 60, 1e-4);
}

}  // namespace
}  // namespace sinew
