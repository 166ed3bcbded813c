// What a frame may ask of a GPU. docs/cuda.md states these budgets.
#include "cli/bench_scenes.h"
#include "on_stand_in.h"

namespace sinew {
namespace {

class Budget : public OnStandIn {
 protected:
  Budget() { restart_natively(); }

  template <class Action>
  static const ptx::Counts& cost_of(Action action) {
    stand_in().counts = {};
    action();
    return stand_in().counts;
  }
};

TEST_F(Budget, OfASteadyStep) {
  Trial trial(scene_of(kBlockAndCloth, {"solver.sleep=false"}), Target::cuda);
  trial.run(60);
  int steady_frames = 0;
  for (int frame = 0; frame < 15; ++frame) {
    const ptx::Counts& counts = cost_of([&] { trial.simulation.step(); });
    const StepReport& report = trial.simulation.stats().solver;
    if (counts.by_kernel.contains("FindPairs")) continue;  // The next test has the budget for a search.
    ++steady_frames;
    EXPECT_GT(trial.simulation.stats().totals.contacts, 8);
    EXPECT_LE(counts.launches, 39 * report.steps + 5);
    EXPECT_LE(counts.kernels - counts.launches, 24 * report.sweeps);
    EXPECT_LE(counts.uploads, 2 * report.steps);
    EXPECT_LE(counts.waits, 2 * report.steps + 1);
    EXPECT_EQ(counts.allocations + counts.instantiations, 0);
  }
  EXPECT_GE(steady_frames, 3);
}

TEST_F(Budget, OfWaitsWhileABodyTumblesAndSearches) {
  Trial trial(load_scene({}, {"bodies.0.particles=1500"}), Target::cuda);
  trial.run(1);
  long steps = 0;
  const ptx::Counts& counts = cost_of([&] {
    for (int frame = 0; frame < 60; ++frame, steps += trial.simulation.stats().solver.steps)
      trial.simulation.step();
  });
  EXPECT_GT(counts.by_kernel.at("FindPairs").launches, steps / 4);
  EXPECT_LE(counts.waits, 3 * steps + 60);
}

TEST_F(Budget, OfWaitsWhileABladeCuts) {
  const std::vector<Scene> samples = sample_scenes();
  Trial trial(*std::ranges::find(samples, "cutting", &Scene::source), Target::cuda);
  trial.run(1);
  for (int frame = 0; frame < 9; ++frame) {
    const ptx::Counts& counts = cost_of([&] { trial.simulation.step(); });
    EXPECT_LE(counts.waits, 3 * counts.by_kernel.at("StartSolve").launches + 1);
  }
  EXPECT_GT(trial.simulation.stats().broken_bonds, 0);
}

TEST_F(Budget, OfBarriersInAnIteration) {
  stand_in().settings.sampling_period = 1000;
  Trial trial(cantilever(20, 1), Target::cuda);
  const ptx::Counts& counts = cost_of([&] { trial.simulation.step(); });
  EXPECT_GT(counts.by_kernel.at("SolveUp").launches, 5 * trial.simulation.stats().solver.sweeps);
  EXPECT_GT(counts.most_barriers_in_loop, 40);
  EXPECT_LE(counts.most_barriers_in_loop, 100);
}

TEST_F(Budget, OfSnapshotsAndBookmarks) {
  Trial trial(timing_scene(20), Target::cuda);
  Simulation& simulation = trial.run(1).simulation;
  EXPECT_EQ(cost_of([&] { simulation.snapshot(); }).waits, 1);
  EXPECT_EQ(stand_in().counts.allocations, 0);
  EXPECT_EQ(cost_of([&] { simulation.snapshot({.dilatations = true}); }).downloaded_bytes,
            8000 * sizeof(float));
  EXPECT_EQ(cost_of([&] { simulation.snapshot({}); }).waits, 0);

  simulation.bookmark();
  const ptx::Counts& counts = cost_of([&] { simulation.bookmark(); });
  EXPECT_EQ(counts.waits + counts.allocations + counts.downloads + counts.uploads, 0);
}

/// The coarse grid is left out, because its tables are sent whole if a crack splits it.
TEST_F(Budget, ANickUploadsAsMuchInALargeBodyAsInASmallOne) {
  const auto bytes_for = [&](double size) {
    const Vec3d corner = Vec3d::all(size / 2);
    Trial trial(
        scene_of(fmt::format(
            R"({{"gravity": [0, 0, 0], "solver": {{"accelerator": "cg"}}, "bodies": [{{"shape": {{"box": [{0}, {0}, {0}]}}, "spacing": 0.01}}]}})",
            size)),
        Target::cuda);
    const auto nick = [&](double depth) {
      const Vec3d at = corner - Vec3d{depth, 0, 0};
      trial.simulation.cut(
          {{at + Vec3d{0, 0.01, 0.01}, at + Vec3d{0, -0.03, 0.01}, at + Vec3d{0, 0.01, -0.03}}, {{0, 1, 2}}});
      trial.run(1);
    };
    nick(0.021);  // The first break of a body lays out its tables anew.
    const long broken = trial.now.stats.broken_bonds;
    const long bytes = cost_of([&] { nick(0.061); }).uploaded_bytes;
    EXPECT_GT(trial.now.stats.broken_bonds, broken);
    return bytes;
  };
  const long small = bytes_for(0.12);
  EXPECT_LT(small, 20'000);
  EXPECT_LT(bytes_for(0.3), 1.5 * static_cast<double>(small));
}

}  // namespace
}  // namespace sinew
