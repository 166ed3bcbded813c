#include <numbers>

#include "support.h"

namespace sinew {
namespace {

/// Cloth that is clamped at x = 0, and hangs free from there to `length`.
Scene strip_of_cloth(double length, double thickness, const std::string& material) {
  const double step = length / 40;
  return scene_of(fmt::format(
      R"({{"solver": {{"integrator": "static"}}, "bodies": [{{"shape": {{"sheet": [{}, {}]}}, "spacing": {},
      "position": [{}, 0, 0], "pins": [{{"max": [{}, 9, 9]}}], "thickness": {}, "material": {{"poisson": 0, {}}}}}]}})",
      length + 4 * step, 4 * step, step, length / 2 - 2 * step, step / 10, thickness, material));
}

TEST(Stiff, MetalAndPaperAsClothDroopAsPlateTheorySays) {
  for (const auto& [young, density, thickness, length] :
       {std::array{7e10, 2700.0, 5e-4, 0.2}, std::array{3e9, 800.0, 1e-4, 0.06}}) {
    const double rigidity = young * std::pow(thickness, 3) / 12;
    Trial trial(
        strip_of_cloth(length, thickness,
                       fmt::format(R"("young": {}, "density": {}, "k_b": {})", young, density, rigidity)));
    const double droop = density * thickness * kGravity * std::pow(length, 4) / (8 * rigidity);
    EXPECT_NEAR(-trial.run(1).shift_beyond(0.999 * length).y / droop, 1, 0.02);
  }
}

TEST(Stiff, LimpStripHangsAsTheHeavyElastica) {
  // Where weight · L³ / k_b is 100, the tip reaches out 0.1592 L (Romero et al. 2021).
  Trial trial(strip_of_cloth(
      0.1, 1e-3, fmt::format(R"("young": 1e6, "density": 200, "k_b": {})", 0.2 * kGravity * 1e-3 / 100)));
  EXPECT_NEAR((1 + trial.run(1).shift_beyond(0.0999).x / 0.1) / 0.1592, 1, 0.02);
}

constexpr const char* kSteelBeam =
    R"({"solver": {"integrator": "static"}, "bodies": [{"shape": {"box": [0.62, 0.02, 0.02]}, "spacing": 0.004,
    "position": [0.29, 0, 0], "pins": [{"max": [0, 9, 9]}], "material": {"young": 2.1e11, "density": 7850}}]})";

TEST(Stiff, SteelHoldsHalfTheWorkOfGravityAndTheMomentOfItsWeight) {
  Trial trial(kSteelBeam);
  trial.run(1);
  const Body& beam = trial.simulation.bodies()[0];
  double work = 0;
  double moment = 0;  // At x = 0.302.
  double axial = 0;
  for (int i = 0; i < beam.count(); ++i) {
    const Vec3d rest = beam.rest_position(i);
    work += beam.mass(i) * kGravity * (rest - trial.now.bodies[0].positions[i]).y;
    if (abs(rest.x - 0.302) > 0.001) continue;
    moment += trial.now.bodies[0].stresses[i].diagonal.x * rest.y * square(0.004);
    axial += trial.now.bodies[0].stresses[i].diagonal.x * square(0.004);
  }
  EXPECT_NEAR(trial.now.stats.totals.elastic / (work / 2), 1, 0.01);
  // The stress is that of F, which in the outer layers leaves some of the bending to the energy's second
  // term.
  const double wanted = 7850 * kGravity * square(0.02) * square(0.298) / 2;
  EXPECT_NEAR(moment / wanted, 0.9, 0.1);
  EXPECT_LT(abs(axial) * 0.02, 0.01 * wanted);
}

TEST(Stiff, AToleranceThatRoundingCannotMeetIsNotCalledMet) {
  Trial usual(kSteelBeam), tight(kSteelBeam, {"solver.tolerance=1e-10"});
  EXPECT_TRUE(usual.run(1).now.stats.solver.converged);
  EXPECT_FALSE(tight.run(1).now.stats.solver.converged);
  EXPECT_NEAR(tight.shift_beyond(0.59).y / usual.shift_beyond(0.59).y, 1, 1e-3);
}

TEST(Stiff, PositionsKeepMoreDigitsThanOneFloatHas) {
  Trial trial(
      R"({"bodies": [{"shape": {"sphere": 0.03}, "particles": 100, "rotate": [20, 30, 50], "position": [1, 2, 3]}]})");
  const Body& body = trial.simulation.bodies()[0];
  std::vector<Vec3d> wanted;
  for (int i = 0; i < body.count(); ++i) {
    EXPECT_LT(length(trial.now.bodies[0].positions[i] - body.rest_position(i)), 1e-13);
    wanted.push_back(body.rest_position(i) * 1.1);
  }
  trial.simulation.set_positions(0, wanted);
  trial.run(0);
  for (int i = 0; i < body.count(); ++i)
    EXPECT_LT(length(trial.now.bodies[0].positions[i] - wanted[i]), 1e-13);
}

/// Nothing is at stake but the rounding of its forces.
TEST(Stiff, TurnedBodyFloatsInPlannedSteps) {
  for (const char* shape : {R"({"box": [0.06, 0.05, 0.04]})", R"({"sphere": 0.03})"}) {
    for (const double young : {1e7, 1e9, 2e11}) {
      SCOPED_TRACE(fmt::format("{} at {} Pa", shape, young));
      Trial trial(fmt::format(
          R"({{"gravity": [0, 0, 0], "bodies": [{{"shape": {}, "particles": 300, "rotate": [20, 30, 50],
          "material": {{"young": {}, "density": 2000}}}}]}})",
          shape, young));
      const Vec3d start = trial.centre();
      for (int frame = 0; frame < 5; ++frame) {
        const StepReport report = trial.run(1).now.stats.solver;
        ASSERT_TRUE(report.converged);
        ASSERT_EQ(report.steps, 2);
        EXPECT_LT(report.sweeps, 30);
      }
      EXPECT_LT(length(trial.centre() - start), 1e-5);
    }
  }
}

TEST(Stiff, SteelStripFallsAtOnce) {
  Trial trial(
      R"({"bodies": [{"shape": {"box": [0.32, 0.001, 0.025]}, "spacing": 0.001, "position": [0.14, 0, 0], "pins": [{"max": [0, 9, 9]}],
      "material": {"young": 2.1e11, "density": 7850}}]})");
  // The first mode, at 9.3 Hz, takes the tip 1.566 (1 − cos ωt) g / ω² down.
  const double omega = 3.516 * std::sqrt(2.1e11 * 1e-6 / (12 * 7850)) / square(0.3);
  EXPECT_NEAR(
      -trial.run(1).shift_beyond(0.299).y / (1.566 * kGravity * (1 - std::cos(omega / 60)) / square(omega)),
      1, 0.15);
}

/// 6 mm thick, and free for 0.2 m.
Scene thin_plate(double layers, double poisson) {
  return scene_of(fmt::format(
      R"({{"solver": {{"integrator": "static"}}, "bodies": [{{"shape": {{"box": [0.24, 0.006, 0.05]}}, "spacing": {},
      "position": [0.08, 0, 0], "pins": [{{"max": [0, 9, 9]}}], "material": {{"young": 1e9, "poisson": {}}}}}]}})",
      0.006 / layers, poisson));
}

TEST(Thin, PlateBendsAsItsTrueThicknessSays) {
  for (const double layers : {0.7, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0}) {
    for (const double poisson : {0.0, 0.3}) {
      Trial trial(thin_plate(layers, poisson));
      trial.run(1);
      const Body& plate = trial.simulation.bodies()[0];
      const double x = trial
                           .mean(
                               0, [&](int i) { return plate.rest_position(i); },
                               [](const Vec3d& rest) { return rest.x > 0.18; })
                           .x;
      const double sag = 1000 * kGravity / (2 * 1e9 * square(0.006)) * x * x * (0.24 - 0.8 * x + x * x);
      EXPECT_NEAR(-trial.shift_beyond(0.18).y / sag, 1, 0.1) << layers << ' ' << poisson;
      EXPECT_TRUE(trial.simulation.warnings().empty());
    }
  }
}

/// Along z, 6 mm long, with a wall 1 mm thick around a radius of 9.5 mm.
Mesh thin_tube() {
  constexpr int kSides = 96;
  Mesh tube;
  for (const auto& [radius, z] : {std::pair(0.01, -0.003), {0.01, 0.003}, {0.009, 0.003}, {0.009, -0.003}}) {
    const int ring = static_cast<int>(tube.vertices.size());
    const int next = (ring + kSides) % (4 * kSides);
    for (int k = 0; k < kSides; ++k) {
      const double angle = 2 * std::numbers::pi * k / kSides;
      tube.vertices.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
      tube.triangles.push_back({ring + k, ring + (k + 1) % kSides, next + (k + 1) % kSides});
      tube.triangles.push_back({ring + k, next + (k + 1) % kSides, next + k});
    }
  }
  return tube;
}

Scene squeezed_tube(double spacing) {
  return scene_of(
      R"({"gravity": [0, 0, 0], "solver": {"integrator": "static"}, "bodies": [{"shape": {"mesh": "tube.obj"}, "position": [0, 0, 0],
      "material": {"young": 2e6, "poisson": 0}, "pins": [{"min": [-8e-4, -1, -1], "max": [8e-4, -0.007, 1]}],
      "forces": [{"min": [-8e-4, 0.007, -1], "max": [8e-4, 1, 1], "force": [0, -0.0025, 0]}]}]})",
      {fmt::format("bodies.0.spacing={}", spacing)}, thin_tube());
}

TEST(Thin, TubeFlattensAsARingDoes) {
  for (const auto& [spacing, allowed] : {std::pair(0.00075, 0.2), std::pair(0.0005, 0.1)}) {
    Trial trial(squeezed_tube(spacing));
    trial.run(1);
    const Body& tube = trial.simulation.bodies()[0];
    const Vec3d top = trial.mean(
        0, [&](int i) { return trial.now.bodies[0].positions[i] - tube.rest_position(i); },
        [](const Vec3d& rest) { return abs(rest.x) < 8e-4 && rest.y > 0; });
    EXPECT_NEAR(-top.y / (0.149 * 0.0025 * std::pow(0.0095, 3) / (2e6 * 0.006 * 1e-9 / 12)), 1, allowed)
        << spacing;
  }
}

TEST(Thin, WhatTheSpacingCannotCarryGetsAWarningWhoseAdviceEndsIt) {
  const std::vector<std::string> warnings = Trial(squeezed_tube(0.001)).simulation.warnings();
  ASSERT_EQ(warnings.size(), 1);
  for (const char* words : {"bodies[0]", "at (", "0.001 m thick", "spacing of 0.00025 m"})
    EXPECT_NE(warnings[0].find(words), std::string::npos) << warnings[0];
  EXPECT_TRUE(Trial(squeezed_tube(0.00025)).simulation.warnings().empty());
  // Two layers of rubber cannot thin as they stretch, which makes a wide plate too stiff.
  EXPECT_EQ(Trial(thin_plate(1.5, 0.47)).simulation.warnings().size(), 1);
}

TEST(Thin, ASlidersMaterialIsFittedLikeAScenes) {
  Trial changed(thin_plate(2, 0)), given(thin_plate(2, 0.35));
  changed.simulation.set_material(0, given.simulation.bodies()[0].material);
  EXPECT_NEAR(changed.run(1).shift_beyond(0.18).y / given.run(1).shift_beyond(0.18).y, 1, 1e-3);
}

}  // namespace
}  // namespace sinew
