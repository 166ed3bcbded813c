#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

/// A bar 8 cm long meets the floor end on, with no gravity.
Scene bar_striking(double speed, double gap, const std::string& material,
                   const std::vector<std::string>& changes = {}) {
  return scene_of(
      fmt::format(
          R"({{"gravity": [0, 0, 0], "colliders": [{{"shape": {{"plane": [0, 1, 0]}}, "friction": 0}}],
      "bodies": [{{"shape": {{"box": [0.04, 0.08, 0.04]}}, "spacing": 0.008, "position": [0, {}, 0], "velocity": [0, {}, 0],
      "material": {{"damping": 0, {}}}}}]}})",
          0.04 + gap, -speed, material),
      changes);
}

constexpr const char* kRubberBar = R"("young": 1e7, "density": 1000)";
constexpr const char* kSteelBar = R"("young": 2.1e11, "density": 7850)";

TEST(Impact, BarReboundsAsInVeryShortStepsWheneverItArrives) {
  for (const auto& [material, substeps] : {std::pair(kRubberBar, 1000), std::pair(kSteelBar, 20'000)}) {
    // At 2000 frames a second, the first frame holds all of steel's bounce, and the first ten all of
    // rubber's.
    Trial fine(bar_striking(
        2, 1e-4, material,
        {"fps=2000", "solver.max_iterations=200", fmt::format("solver.substeps={}", substeps * 60 / 2000)}));
    const double wanted = fine.run(substeps == 1000 ? 10 : 1).velocity().y;
    EXPECT_GT(wanted, 1.7);
    for (int phase = 0; phase < 6; ++phase) {
      const double leaves = Trial(bar_striking(2, 0.002 + phase / 360.0, material)).run(3).velocity().y;
      EXPECT_LT(leaves, 2) << material << phase;
      EXPECT_NEAR(leaves, wanted, 0.12) << material << phase;
    }
  }
}

TEST(Impact, BallRegainsMostOfItsHeightFromAnyDrop) {
  for (const double young : {1e6, 1e7, 1e10}) {
    for (const double drop : {0.5, 0.507, 0.515}) {
      Trial trial(fmt::format(
          R"({{"colliders": [{{"shape": {{"plane": [0, 1, 0]}}, "friction": 0}}], "bodies": [{{"shape": {{"sphere": 0.05}},
          "particles": 1000, "position": [0, {}, 0], "material": {{"young": {}, "poisson": 0.45, "damping": 0}}}}]}})",
          0.05 + drop, young));
      trial.run(26);
      const double regained = (trial.centre().y - 0.05 + square(trial.velocity().y) / (2 * kGravity)) / drop;
      EXPECT_GT(regained, 0.85) << young << ' ' << drop;
      EXPECT_LT(regained, 1) << young << ' ' << drop;
    }
  }
}

TEST(Impact, LeavesTheDentThatItsEnergyPaysFor) {
  for (const auto& [young, density, yield, speed] :
       {std::array{1e6, 1000.0, 2e4, 2.0}, std::array{2.1e11, 7850.0, 2.5e8, 30.0}}) {
    Trial trial(
        bar_striking(speed, 0.01,
                     fmt::format(R"("young": {}, "density": {}, "plasticity": {{"yield_stress": {}}})", young,
                                 density, yield)));
    trial.run(4);
    const double paid_for = (density * square(speed) / 2 - square(yield) / (2 * young)) / yield;
    const double flow =
        trial.mean(0, [&](int i) { return Vec3d::all(trial.now.bodies[0].plastic_strains[i]); }).x;
    EXPECT_NEAR(flow / paid_for, 1, 0.25) << young;
    EXPECT_LT(trial.velocity().y, 0.5 * speed);
  }
}

TEST(Impact, HardBallHandsItsSpeedToAnEqualOne) {
  Trial trial(R"({"gravity": [0, 0, 0], "bodies": [
      {"shape": {"sphere": 0.03}, "particles": 400, "velocity": [1, 0, 0], "friction": 0, "material": {"young": 7e9, "damping": 0}},
      {"shape": {"sphere": 0.03}, "particles": 400, "position": [0.08, 0, 0], "friction": 0, "material": {"young": 7e9, "damping": 0}}]})");
  trial.run(4);
  EXPECT_NEAR(trial.velocity(0).x + trial.velocity(1).x, 1, 1e-4);
  EXPECT_NEAR(trial.velocity(1).x, 0.97, 0.03);
}

TEST(Impact, BatSendsABallOffAtUpToTwiceItsOwnSpeed) {
  Trial trial(
      bar_striking(0, 0.01, kSteelBar, {R"(colliders.0.keys=[{"time": 1, "translate": [0, 1, 0]}])"}));
  EXPECT_NEAR(trial.run(3).velocity().y, 1.95, 0.05);
}

TEST(Impact, OnABudgetOnlyLosesEnergyAndSaysSo) {
  for (int phase = 0; phase < 6; ++phase) {
    Trial trial(bar_striking(2, 0.002 + phase / 360.0, kRubberBar,
                             {"solver.substeps=2", "solver.max_iterations=200"}));
    EXPECT_TRUE(trial.run(1).now.stats.solver.has_skimped_impact);
    EXPECT_EQ(trial.now.stats.solver.steps, 2);
    EXPECT_LT(trial.run(3).velocity().y, 1.2);
  }
  EXPECT_FALSE(Trial(bar_striking(2, 0.002, kRubberBar)).run(1).now.stats.solver.has_skimped_impact);
}

TEST(Impact, SteelThatStartsTooCloseIsNotThrownOff) {
  const std::string block =
      R"({"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.008, "material": {"young": 2.1e11, "density": 7850}, )";
  for (const std::string& support :
       {std::string(), ", " + block + R"("position": [0, -0.02, 0], "pins": [{}]})"}) {
    for (const double depth : {2e-4, 1e-3}) {
      // It slides into a wall while it is still being eased out.
      Trial trial(fmt::format(
          R"({{"bodies": [{}"position": [0, {}, 0], "velocity": [1, 0, 0], "friction": 0}}{}], "colliders": [
          {{"shape": {{"plane": [0, 1, 0]}}, "position": [0, {}, 0]}}, {{"shape": {{"plane": [-1, 0, 0]}}, "position": [0.029, 0, 0]}}]}})",
          block, 0.02 - depth, support, support.empty() ? 0 : -1));
      const double kinetic = trial.now.stats.totals.kinetic;
      for (int frame = 0; frame < 4; ++frame)
        EXPECT_LT(trial.run(1).now.stats.totals.kinetic, 1.1 * kinetic) << support << depth;
    }
  }
}

// Its contacts open and close in steps that are long for steel. They can only push, so it falls no faster
// than in free flight, unless one that has opened hides an error of the solve.
TEST(Impact, NothingPullsOnSteelThatRattlesOverAnEdge) {
  constexpr const char* kBlock =
      R"({"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.008, "material": {"young": 2.1e11, "density": 7850})";
  for (int percent = 90; percent <= 110; ++percent) {
    Trial trial(fmt::format(
        R"({{"bodies": [{0}, "position": [0, 0.019, 0], "velocity": [{1}, 0, 0], "friction": 0}},
        {0}, "position": [0, -0.02, 0], "pins": [{{}}]}}], "colliders": [
        {{"shape": {{"plane": [0, 1, 0]}}, "position": [0, -1, 0]}}, {{"shape": {{"plane": [-1, 0, 0]}}, "position": [0.029, 0, 0]}}]}})",
        kBlock, percent / 100.0));
    for (int frame = 0; frame < 5; ++frame) {
      const double before = trial.velocity().y;
      EXPECT_LT(before - trial.run(1).velocity().y, 1.1 * 9.81 / 60) << percent << " " << frame;
    }
  }
}

TEST(Impact, WhatIsCrushedIsNotThrownOutEverFaster) {
  for (const char* young : {"1e4", "1e7", "2e11"}) {
    Trial trial(R"({"gravity": [0, 0, 0], "bodies": [
        {"shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [0.013, 0.025, 0.004], "friction": 0},
        {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.1, "pins": [{}]},
        {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.1, "position": [0, 0.06, 0], "pins": [{"keys": [{"time": 0.02, "translate": [0, -0.1, 0]}]}]}]})",
                {fmt::format("bodies.0.material.young={}", young)});
    // Sheets that close right up must squeeze it out fast. Contact that stiffened with its speed would make
    // that millions.
    EXPECT_LT(length(trial.run(3).velocity()), 1000) << young;
  }
}

constexpr const char* kJellyAndBall = R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
    {"shape": {"box": [0.2, 0.1, 0.1]}, "spacing": 0.02, "position": [0, 0.5, 0], "pins": [{"max": [-0.08, 9, 9]}], "material": {"young": 2e5, "damping": 0}},
    {"shape": {"sphere": 0.02}, "particles": 200, "position": [1, 0.06, 0], "material": {"young": 2.1e11, "density": 7850}}]})";

TEST(Impact, ShortensTheStepsOfNoBodyThatItCannotReach) {
  // A first-order step shows in how much it damps how long it was.
  const std::vector<std::string> changes{"solver.integrator=euler"};
  Scene alone = scene_of(kJellyAndBall, changes);
  alone.bodies.pop_back();
  Trial both(kJellyAndBall, changes);
  int steps = 0;
  for (int frame = 0; frame < 20; ++frame) steps += both.run(1).now.stats.solver.steps;
  EXPECT_GT(steps, 100);
  const Vec3d wanted = Trial(alone).run(20).centre();
  alone.solver.substeps = 4;
  EXPECT_LT(length(both.centre() - wanted), 0.05 * length(Trial(alone).run(20).centre() - wanted));
}

/// The solids nudge each other once, and then the hammock slows them all far harder, but smoothly.
TEST(Impact, EndsThoughBodiesPassItToEachOther) {
  Trial trial(load_scene(SINEW_SOURCE_DIR "/scenes/hammock.json", {"bodies.1.particles=800"}));
  int steps = 0;
  for (int frame = 0; frame < 40; ++frame) steps += trial.run(1).now.stats.solver.steps;
  EXPECT_LE(steps, 2 * 4 * 40);  // Four steps a frame are planned.
}

TEST(Impact, GoesOnFromACheckpointAsItWouldHave) {
  Trial straight(kJellyAndBall), resumed(kJellyAndBall);
  for (int frame = 0; frame < 20; ++frame) {
    resumed.simulation.restore(resumed.simulation.checkpoint());
    EXPECT_EQ(resumed.run(1).now.bodies[1].positions, straight.run(1).now.bodies[1].positions) << frame;
  }
}

TEST(Impact, HardBlockComesToRestAndIsThenCheap) {
  Trial trial(
      R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [{"shape": {"box": [0.1, 0.1, 0.1]}, "spacing": 0.0125,
      "position": [0, 0.15, 0], "rotate": [20, 10, 30], "material": {"young": 2.1e11, "density": 7850}}], "solver": {"sleep": false}})");
  trial.run(240);
  for (int frame = 0; frame < 10; ++frame) {
    const FrameStats& stats = trial.run(1).now.stats;
    EXPECT_EQ(stats.solver.steps, 2);
    EXPECT_LT(stats.solver.sweeps, 20);
    EXPECT_TRUE(stats.solver.converged);
    EXPECT_LT(stats.totals.kinetic + stats.totals.elastic, 1e-6);
  }
  EXPECT_NEAR(trial.centre().y, 0.05, 1e-4);
}

TEST(Impact, TumblingSteelKeepsItsEnergyInFewSweeps) {
  Trial trial(
      R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"box": [0.04, 0.07, 0.1]}, "spacing": 0.01, "spin": [300, 3000, 200],
      "material": {"young": 2.1e11, "density": 7850}}]})");
  const double energy = trial.energy();
  for (int frame = 0; frame < 60; ++frame) {
    EXPECT_NEAR(trial.run(1).energy() / energy, 1, 2e-3);
    EXPECT_LE(trial.now.stats.solver.sweeps, 40);
  }
}

TEST(Impact, DefaultSceneConverges) {
  Trial trial(load_scene({}));
  for (int frame = 0; frame < 60; ++frame) EXPECT_TRUE(trial.run(1).now.stats.solver.converged) << frame;
}

/// A box or a ball, from jelly to steel, falls on the floor, on a boulder, on another body, or on both of
/// those.
Scene random_throw(Random& random) {
  const auto spread = [&](double low, double high) {
    return std::exp(random.number(std::log(low), std::log(high)));
  };
  const auto text = [](const Vec3d& v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); };
  const double friction = random.number() > 0.3 ? 0.5 : 0;
  const auto body = [&](const Vec3d& position, const Vec3d& velocity) {
    const std::string shape = random.number() > 0
                                  ? R"("box": )" + text(Vec3d::all(0.07) + random.vector(0.03))
                                  : fmt::format(R"("sphere": {})", random.number(0.03, 0.05));
    const Vec3d turn = random.vector(90);
    const Vec3d spin = random.vector(400);
    const std::array numbers{spread(100, 500), spread(2e4, 2e11), random.number(0, 0.45), spread(500, 8000)};
    return fmt::format(
        R"({{"shape": {{{}}}, "position": {}, "velocity": {}, "rotate": {}, "spin": {}, "friction": {}, "particles": {:.0f},
        "material": {{"young": {}, "poisson": {}, "density": {}, "damping": 0}}}})",
        shape, text(position), text(velocity), text(turn), text(spin), friction, numbers[0], numbers[1],
        numbers[2], numbers[3]);
  };
  const double speed = spread(0.3, 8);
  const auto target = static_cast<int>(random.number(0, 4));
  const double gravity = random.number() > 0 ? -kGravity : 0;
  std::string bodies = body({0, 0.095 + random.number(0, speed / 120), 0}, {0, -speed, 0});
  if (target >= 2) bodies += ", " + body({random.number(-0.03, 0.03), -0.09, 0}, {});
  const std::array colliders{R"("shape": {"plane": [0, 1, 0]})",
                             R"("shape": {"sphere": 0.2}, "position": [0.03, -0.2, 0])",
                             R"("shape": {"plane": [0, 1, 0]}, "position": [0, -99, 0])",
                             R"("shape": {"plane": [0, 1, 0]}, "position": [0, -0.18, 0])"};
  return scene_of(
      fmt::format(R"({{"gravity": [0, {}, 0], "bodies": [{}], "colliders": [{{{}, "friction": {}}}]}})",
                  gravity, bodies, colliders[target], friction));
}

/// Returns the most that the energy rises in 30 frames, as a part of what is at stake.
double largest_gain(Trial& trial) {
  double least = trial.energy();  // While nothing touches, since the energy in contact is not reported.
  double at_stake = trial.now.stats.totals.kinetic;
  double gain = 0;
  for (int frame = 0; frame < 30; ++frame) {
    const double energy = trial.run(1).energy();
    const Totals& totals = trial.now.stats.totals;
    at_stake = max(at_stake, static_cast<double>(totals.kinetic + totals.elastic));
    gain = max(gain, (energy - least) / at_stake);
    if (totals.contacts == 0) least = min(least, energy);
  }
  return gain;
}

/// The solver's tolerance.
constexpr double kMostGain = 0.01;

TEST(Impact, TopOnIceGainsNoEnergy) {
  for (const char* young : {"2e7", "1e9", "6e10"}) {
    Trial trial(
        R"({"colliders": [{"shape": {"plane": [0, 1, 0]}, "friction": 0}], "bodies": [{"shape": {"box": [0.07, 0.1, 0.05]}, "spacing": 0.012,
        "position": [0, 0.066, 0], "rotate": [25, 0, 30], "spin": [100, 1600, -150], "material": {"density": 770}}]})",
        {fmt::format("bodies.0.material.young={}", young)});
    EXPECT_LT(largest_gain(trial), kMostGain) << young;
  }
}

TEST(Impact, NeverGainsEnergy) {
  Random random(14);
  int struck = 0;
  for (int k = 0; k < 120; ++k) {
    Trial trial(random_throw(random));
    const Vec3d falling = trial.velocity() + trial.simulation.scene().gravity * 0.5;
    EXPECT_LT(largest_gain(trial), kMostGain) << "throw " << k;
    struck += length(trial.velocity() - falling) > 0.01 ? 1 : 0;
  }
  EXPECT_GT(struck, 100);
}

TEST(Impact, ClothElsewhereLeavesASoftBallsBounceAlone) {
  const char* scene = R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
      {"shape": {"sphere": 0.05}, "spacing": 0.0143, "position": [0, 0.07, 0], "material": {"young": 2e5}},
      {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.05, "position": [2, 0.002, 0]}]})";
  const auto peak = [](Trial&& trial) {
    const double speed = trial.run(10).velocity().y;
    return trial.centre().y + square(speed) / (2 * kGravity);
  };
  for (const double speed : {1.5, 2.0, 2.5, 3.0, 3.5}) {
    const std::string thrown = fmt::format("bodies.0.velocity=[0, {}, 0]", -speed);
    EXPECT_NEAR(peak(Trial(scene, {thrown})) / peak(Trial(scene, {thrown, "bodies.1=null"})), 1, 0.03)
        << speed;
  }
}

}  // namespace
}  // namespace sinew
