// The product's own CUDA path, on the double.
#include "control.h"
#include "exec/cuda_api.h"
#include "sinew/self_test.h"
#include "support.h"

namespace sinew {
namespace {

using cuda_double::control;

constexpr const char* kBlockAndCloth = R"({"bodies": [
    {"shape": {"box": [0.08, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 0.02, 0]},
    {"shape": {"sheet": [0.12, 0.12]}, "spacing": 0.03, "position": [0, 0.0415, 0], "pins": [{"max": [-0.05, 9, 9]}]}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

class CudaPath : public testing::Test {
 protected:
  void TearDown() override {
    EXPECT_EQ(control.fault, nullptr);
    EXPECT_EQ(cuda_double::bytes_in_use(), 0);
    control = {};
  }
};

class CudaSample : public CudaPath, public testing::WithParamInterface<Scene> {};

TEST_P(CudaSample, AgreesWithTheScalarReference) {
  EXPECT_LT(Reference(GetParam()).difference_on(Target::cuda), 1e-4);
}

TEST_P(CudaSample, NoBitDependsOnTheOrderOfThreads) {
  const auto run_in_order = [&](unsigned seed) {
    control.order.seed(seed);
    return Trial(GetParam(), Target::cuda).run(2).simulation.checkpoint();
  };
  EXPECT_TRUE(run_in_order(1) == run_in_order(2));
}

INSTANTIATE_TEST_SUITE_P(Each, CudaSample, testing::ValuesIn(sample_scenes()),
                         [](const auto& test) { return test.param.source; });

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

/// docs/cuda.md states the budget.
TEST_F(CudaPath, AStepKeepsToItsBudget) {
  Trial trial(scene_of(kBlockAndCloth), Target::cuda);
  trial.run(10);
  for (int frame = 0; frame < 5; ++frame) {
    control.counts = {};
    trial.simulation.step();
    const StepReport& report = trial.simulation.stats().solver;
    const int batches = report.sweeps / 8 + report.steps;

    EXPECT_GT(trial.simulation.stats().totals.contacts, 8);
    EXPECT_LE(control.counts.launches, 45 * report.steps + 8 * 22 * batches);
    EXPECT_LE(control.counts.uploads, 6 * report.steps);
    EXPECT_LE(control.counts.waits, 5 * report.steps + batches);
    EXPECT_EQ(control.counts.allocations, 0);
  }
}

TEST_F(CudaPath, AnyCallMayFailWithAMessageAndNoLeak) {
  const Scene scene = scene_of(kBlockAndCloth, {"solver.substeps=1", "solver.max_iterations=3"});
  const Snapshot expected = handle(scene, Target::cuda);
  const long calls = control.counts.calls;
  int messages = 0;
  Random random(5);
  for (int trial = 0; trial < 60; ++trial) {
    control = {.failing_call = static_cast<long>(random.number(0, static_cast<double>(calls)))};
    try {
      // Only a failure to free may pass unremarked.
      EXPECT_EQ(largest_difference(handle(scene, Target::cuda), expected), 0);
    } catch (const std::runtime_error& error) {
      EXPECT_TRUE(std::string(error.what()).ends_with(": a chosen failure")) << error.what();
      ++messages;
    }
    ASSERT_EQ(cuda_double::bytes_in_use(), 0) << "after call " << control.failing_call;
  }
  EXPECT_GT(messages, 30);
}

TEST_F(CudaPath, AResetMendsAFailedStep) {
  Trial trial(scene_of(kBlockAndCloth), Target::cuda);
  const Snapshot expected = trial.run(1).now;
  control.failing_call = control.counts.calls + 20;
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
    Trial trial(scene_of(kBlockAndCloth), Target::cuda);
    control.capacity = cuda_double::bytes_in_use() + 1000;
    EXPECT_THROW(change(trial.simulation), std::runtime_error);
    control = {};
    EXPECT_THROW(trial.simulation.step(), std::runtime_error);
    trial.simulation.reset();
    EXPECT_NEAR(trial.run(1).centre().y, 0.02, 0.001);
  }
}

TEST_F(CudaPath, RunningOutOfMemoryIsAMessage) {
  control.capacity = 2'000'000;
  try {
    Trial(scene_of(kBlockAndCloth, {"bodies.0.spacing=0.002"}), Target::cuda).run(1);
    FAIL() << "it fitted";
  } catch (const std::runtime_error& error) {
    EXPECT_TRUE(std::string(error.what()).starts_with("the GPU is out of memory")) << error.what();
    EXPECT_TRUE(std::string(error.what()).ends_with("of 2 MB free; try fewer particles, or --backend cpu"))
        << error.what();
  }
}

TEST_F(CudaPath, AutoTakesItOnlyIfItAgrees) {
  const auto objection = [] {
    std::string text;
    const Target target = choose_checked_target(Backend::automatic, &text);
    EXPECT_EQ(target, text.empty() ? Target::cuda : choose_target(Backend::cpu));
    return text;
  };
  EXPECT_EQ(objection(), "");
  EXPECT_LT(control.counts.launches, 15'000);  // A fraction of a second, at some microseconds each.

  EXPECT_EQ(cuda_api::describe(), "The double, sm_75, 1074 MB, driver 12.4, runtime 12.0");

  control = {.failing_call = 500};
  EXPECT_NE(objection().find("did not finish: CUDA failed in"), std::string::npos);
  control = {.lost_launches_from = 1000};
  EXPECT_NE(objection().find("check"), std::string::npos);
}

}  // namespace
}  // namespace sinew
