#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

/// Free from x = 0 to 1, and clamped before that.
constexpr const char* kBar =
    R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"box": [1.05, 0.1, 0.1]}, "spacing": 0.025,
    "position": [0.475, 0, 0], "pins": [{"max": [0, 9, 9]}], "material": {"young": 1e5, "poisson": 0}}]})";

TEST(Solid, CantileverSagsAsTimoshenkoSays) {
  Trial trial(kBar, {"gravity=[0,-9.81,0]", "solver.integrator=static", "bodies.0.material.young=1e8",
                     "bodies.0.spacing=0.0125"});
  const double load = 1000 * kGravity * 0.01;
  const double tip = load / (8 * 1e8 * 1e-4 / 12) + load / (2 * 5.0 / 6 * 5e7 * 0.01);
  EXPECT_NEAR(-trial.run(1).shift_beyond(0.99).y / tip, 1, 0.05);
  EXPECT_TRUE(trial.now.stats.solver.converged);
}

TEST(Solid, TutorialsScenesDoWhatItSays) {
  Trial beam(load_scene(SINEW_SOURCE_DIR "/docs/tutorial/beam.json"));
  EXPECT_NEAR(-beam.run(90).shift_beyond(0.49).y /
                  (3 * 1000 * kGravity * std::pow(0.5, 4) / (2 * 5e6 * square(0.06))),
              1, 0.05);
  Trial cut(load_scene(SINEW_SOURCE_DIR "/docs/tutorial/cut.json"));
  EXPECT_TRUE(cut.simulation.warnings().empty());
  EXPECT_GE(cut.run(65).now.stats.pieces, 3);
}

TEST(Solid, StiffnessDependsOnNeitherStepNorSolver) {
  const double lengthening = 1000 * 0.1 / (2 * 1e5);
  for (const char* change :
       {"fps=15", "solver.substeps=8", "solver.integrator=euler", "solver.integrator=static",
        "solver.accelerator=cg", R"(bodies.0.material={"s0": 5e4, "basis": "B2", "damping": 30})"}) {
    Trial trial(kBar, {"gravity=[0.1,0,0]", "bodies.0.material.damping=30", change});
    EXPECT_NEAR(trial.run(static_cast<int>(trial.simulation.scene().fps)).shift_beyond(0.98).x / lengthening,
                1, 0.03)
        << change;
  }
}

TEST(Solid, ShortStepsDoNotAddUpTheirErrors) {
  const auto fall = [](const std::vector<std::string>& solver) {
    Scene scene = scene_of(kBar, solver);
    scene.gravity = {0, -kGravity, 0};
    scene.bodies[0].material.young = 1e6;
    return Trial(scene).run(12).shift_beyond(0.98).y;
  };
  const double exact = fall({"solver.method=explicit"});
  for (const int substeps : {4, 8, 16, 32, 64})
    EXPECT_NEAR(fall({fmt::format("solver.substeps={}", substeps)}) / exact, 1, 0.01) << substeps;
}

TEST(Solid, KeepsItsOwnToleranceBesideCloth) {
  const char* scrap =
      R"(bodies.1={"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.1, "position": [9, 0, 0], "pins": [{}]})";
  const char* tarpaulin =
      R"(bodies.1={"shape": {"sheet": [2, 2]}, "spacing": 0.2, "position": [9, 0, 0], "thickness": 0.05,
      "material": {"density": 5000}, "pins": [{"max": [8.1, 9, 9]}]})";
  for (const char* material : {R"(bodies.0.material={"young": 1e5, "poisson": 0.49})",
                               R"(bodies.0.material={"young": 1e7, "poisson": 0.3})"}) {
    const auto swing = [&](std::vector<std::string> changes) {
      changes.insert(changes.end(), {"gravity=[0,-9.81,0]", "solver.substeps=4", material});
      return Trial(kBar, changes).run(30).shift_beyond(0.98);
    };
    const Vec3d exact = swing({"solver.tolerance=1e-5", "solver.max_iterations=2000"});
    EXPECT_LT(length(swing({scrap}) - exact), 1.1 * length(swing({}) - exact)) << material;
    // The tarpaulin's energy is far above the bar's. Measured together, they would leave the tip over 10 cm
    // off.
    EXPECT_LT(length(swing({tarpaulin}) - exact), 0.03) << material;
  }
}

TEST(Solid, AnisotropyScalesYoungsModulusAlongItsAxes) {
  for (const auto& [turn, ratio] : {std::pair{0, 4.0}, {90, 0.25}}) {
    Trial trial(
        kBar, {"gravity=[0.1,0,0]", "solver.integrator=static", "bodies.0.material.poisson=0.3",
               fmt::format(R"(bodies.0.material.anisotropy={{"ratios": [4, 0.25, 1], "rotate": [0, 0, {}]}})",
                           turn)});
    EXPECT_NEAR(trial.run(1).shift_beyond(0.98).x / (1000 * 0.1 / (2e5 * ratio)), 1, 0.04);
  }
}

TEST(Solid, StruckRodFollowsTheExactWave) {
  // At 10 m/s the wave takes 6 frames along the rod. The centre of mass swings out to v L / 2c, and back.
  Trial trial(kBar, {"bodies.0.velocity=[0.1,0,0]", "solver.substeps=4"});
  for (const double swing : {1, 0, -1, 0, 1})
    EXPECT_NEAR(trial.run(6).shift_beyond(0).x / 0.005, swing, 0.12);
}

TEST(Solid, FlightIsNotBrakedByAnUnconvergedSolve) {
  Trial trial(
      R"({"solver": {"max_iterations": 2}, "bodies": [{"shape": {"box": [0.4, 0.2, 0.1]}, "spacing": 0.025,
      "velocity": [1, 5, 0], "spin": [40, 180, 90], "material": {"young": 1e7, "damping": 10}}]})");
  const auto angular = [&] {
    const Vec3d centre = trial.centre();
    return trial.mean(0, [&](int i) {
      return cross(trial.now.bodies[0].positions[i] - centre, as<double>(trial.now.bodies[0].velocities[i]));
    });
  };
  const Vec3d before = angular();
  trial.run(60);
  EXPECT_LT(length(trial.velocity() - Vec3d{1, 5 - kGravity, 0}), 1e-3);
  EXPECT_LT(length(trial.centre() - Vec3d{1, 5 - kGravity / 2, 0}), 5e-3);
  EXPECT_LT(length(angular() - before), 0.01 * length(before));
}

TEST(Solid, PinsFollowTheirKeysAndCarryTheSkin) {
  Trial trial(R"({"bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.025,
      "pins": [{"keys": [{"time": 0.5, "translate": [1, 0, 0], "rotate": [0, 0, 90]}], "until": 1}]}]})");
  const Mesh& rest = trial.simulation.bodies()[0].surface;
  trial.run(60);
  for (size_t v = 0; v < rest.vertices.size(); ++v) {
    const Vec3d& was = rest.vertices[v];
    ASSERT_LT(length(as<double>(trial.now.bodies[0].surface[v]) - Vec3d{1 - was.y, was.x, was.z}), 1e-5);
  }
  EXPECT_NEAR(trial.run(30).velocity().y, -kGravity / 2, 0.05);
}

TEST(Solid, GrabbedBodyFollowsThePointerAndResetUndoesIt) {
  Trial trial(
      R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.025, "material": {"damping": 5}}]})");
  const Vec3d start = trial.now.bodies[0].positions[100];
  trial.simulation.grab(0, 100);
  trial.simulation.move_pointer(start + Vec3d{0.3, 0, 0});
  EXPECT_LT(length(trial.run(120).now.bodies[0].positions[100] - start - Vec3d{0.3, 0, 0}), 0.02);
  trial.simulation.reset();
  EXPECT_LT(length(trial.run(5).now.bodies[0].positions[100] - start), 1e-6);
}

TEST(Solid, OverflowStopsAtTheLastGoodState) {
  Trial trial(kBar, {R"(bodies.0.material={"basis": "A8"})", R"(bodies.0.pins=[{"max": [0, 9, 9]},
      {"min": [0.95, -9, -9], "keys": [{"time": 0.1, "translate": [1e5, 0, 0]}]}])"});
  EXPECT_THROW(trial.run(6), StepFailure);
  EXPECT_TRUE(std::isfinite(length(trial.run(0).centre()) + length(trial.velocity())));
}

TEST(Solid, OverflowIsRetriedInShorterSteps) {
  // Coasting for one whole step would stretch the bonds at the clamp beyond what a float can hold.
  Trial trial(kBar, {R"(bodies.0.material={"basis": "A8"})", "bodies.0.velocity=[30,0,0]", "fps=1",
                     "solver.substeps=1"});
  EXPECT_GT(trial.run(1).now.stats.solver.steps, 1);
  EXPECT_TRUE(std::isfinite(length(trial.centre())));
}

}  // namespace
}  // namespace sinew
