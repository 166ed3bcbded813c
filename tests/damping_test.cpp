// Damping takes energy from the motion within a body. It neither slows nor drives the body as a whole.
#include "geometry/primitives.h"
#include "support.h"

namespace sinew {
namespace {

std::string damping_of(double rate) { return fmt::format("bodies.0.material.damping={}", rate); }

TEST(Damping, LeavesAPushAndATwistToNewtonsLaws) {
  // Each end is pushed for 0.05 s, so briefly that no step's change of velocity tells of the next.
  constexpr const char* kKnockedBar = R"({"gravity": [0, 0, 0], "solver": {"substeps": 2}, "bodies": [
      {"shape": {"box": [0.2, 0.06, 0.06]}, "spacing": 0.02, "forces": [
          {"min": [0.08, -9, -9], "force": [0, 0, 0],
           "keys": [{"time": 0.025, "force": [0, 0, 0]}, {"time": 0.05, "force": [0, 3, 0]}, {"time": 0.075, "force": [0, 0, 0]}]},
          {"max": [-0.08, 9, 9], "force": [0, 0, 0],
           "keys": [{"time": 0.025, "force": [0, 0, 0]}, {"time": 0.05, "force": [0, -1, 0]}, {"time": 0.075, "force": [0, 0, 0]}]}]}]})";
  for (const char* method : {"sissm", "quasi_newton"}) {
    for (const double young : {1e5, 1e8}) {
      for (const double rate : {2, 4, 30, 150}) {
        SCOPED_TRACE(fmt::format("{}, {} Pa, {}/s", method, young, rate));
        Trial trial(kKnockedBar, {damping_of(rate), fmt::format("bodies.0.material.young={}", young),
                                  fmt::format("solver.method=\"{}\"", method)});
        const Vec3d centre = trial.run(12).centre();
        const BodySnapshot& bar = trial.now.bodies[0];
        const Vec3d moment = trial.mean(
            0, [&](int i) { return cross(bar.positions[i] - centre, as<double>(bar.velocities[i])); });
        EXPECT_NEAR(trial.velocity().y * trial.mass() / (2 * 0.025), 1, 0.025);
        EXPECT_NEAR(moment.z * trial.mass() / (4 * 0.025 * 0.09), 1, 0.025);
      }
    }
  }
}

TEST(Damping, LeavesTheSpinOfEachPieceAlone) {
  const Mesh cube = box_mesh({0.08, 0.08, 0.08});
  // The cubes lie along the axis, so all of their energy is in their own spins. The slight force keeps the
  // body from counting as in flight, in which it would be given back its momenta. At the usual
  // tolerance, the solver's error would scatter the result by as much as the steps take.
  Trial trial(scene_of(R"({"gravity": [0, 0, 0], "solver": {"tolerance": 0.001}, "bodies": [
      {"shape": {"mesh": "cubes"}, "spacing": 0.02, "spin": [800, 0, 0], "material": {"young": 1e7, "damping": 100},
       "forces": [{"force": [1e-6, 0, 0]}]}]})",
                       {}, joined(cube, cube, {0.2, 0, 0})));
  ASSERT_EQ(trial.now.stats.pieces, 2);
  const double at_first = trial.now.stats.totals.kinetic;
  const double left = trial.run(30).now.stats.totals.kinetic / at_first;
  // Steps of a ninth of a radian take a few per cent by themselves.
  EXPECT_GT(left, 0.95);
  EXPECT_LT(left, 1);
}

TEST(Damping, DoesNotKeepASoftBallBouncing) {
  for (const double rate : {20, 100, 1000}) {
    Trial trial(R"({"solver": {"sleep": false}, "colliders": [{"shape": {"plane": [0, 1, 0]}}], "bodies": [
        {"shape": {"sphere": 0.08}, "spacing": 0.014, "position": [0, 0.08, 0], "material": {"young": 2e4, "density": 250}}]})",
                {damping_of(rate)});
    const auto fastest_in = [&](int frames) {
      double fastest = 0;
      for (int frame = 0; frame < frames; ++frame) fastest = max(fastest, abs(trial.run(1).velocity().y));
      return fastest;
    };
    const double at_first = fastest_in(20);
    trial.run(160);
    EXPECT_LT(fastest_in(20), 0.2 * at_first) << rate;
  }
}

}  // namespace
}  // namespace sinew
