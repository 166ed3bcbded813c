#include <Eigen/Geometry>

#include "material/laws.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kPulled =
    R"({"gravity": [0, 0, 0], "solver": {"integrator": "static"}, "bodies": [{"shape": {"box": [0.85, 0.15, 0.15]}, "spacing": 0.025,
    "position": [0.375, 0, 0], "pins": [{"max": [0, 9, 9]}], "forces": [{"min": [0.775, -9, -9], "force": [2.25, 0, 0]}], "material": {"young": 1e5, "poisson": 0}}]})";

/// The affine map that best takes the particles between two values of x to where they are.
Eigen::Matrix3d fitted_gradient(const Trial& trial, double low, double high) {
  const Body& body = trial.simulation.bodies()[0];
  Eigen::Matrix4d rests = Eigen::Matrix4d::Identity() * 1e-12;
  Eigen::Matrix<double, 3, 4> products = Eigen::Matrix<double, 3, 4>::Zero();
  for (const int i : body.particles_in({{low, -9, -9}, {high, 9, 9}})) {
    const Vec3d rest = body.rest_position(i);
    const Vec3d now = trial.now.bodies[0].positions[i];
    const Eigen::Vector4d from(rest.x, rest.y, rest.z, 1);
    rests += from * from.transpose();
    products += Eigen::Vector3d(now.x, now.y, now.z) * from.transpose();
  }
  return (products * rests.inverse()).leftCols<3>();
}

void expect_moduli(const std::vector<std::string>& overrides, double young, double poisson, double slack) {
  SCOPED_TRACE(overrides.back());
  const Eigen::Matrix3d f = fitted_gradient(Trial(kPulled, overrides).run(1), 0.2, 0.6);
  EXPECT_NEAR(100 / (f(0, 0) - 1) / young, 1, slack);
  EXPECT_NEAR((1 - f(2, 2)) / (f(0, 0) - 1), poisson, slack);
}

TEST(Body, EveryLawHasTheModuliAskedFor) {
  for (const char* model : {"neo_hookean", "corotated", "stvk", "mooney_rivlin", "bond"}) {
    for (const double poisson : {0.1, 0.4}) {
      const std::string material =
          fmt::format(R"(bodies.0.material={{"model": "{}", "young": 1e5, "poisson": {}}})", model, poisson);
      expect_moduli({material}, 1e5, poisson, 0.03);
      expect_moduli({R"(bodies.0.shape={"sheet": [0.85, 0.3]})", "bodies.0.thickness=0.075",
                     "bodies.0.self_contact=false", material},
                    1e5, poisson, 0.03);
    }
  }
}

TEST(Body, BondLawKeepsItsModulusInSheetsAndThreads) {
  for (const double width : {0.15, 0.025}) {
    Trial trial(kPulled, {fmt::format("bodies.0.shape.box=[0.85,0.025,{}]", width),
                          "bodies.0.forces.0.force=[0.05,0,0]",
                          R"(bodies.0.material={"model": "bond", "poisson": 0.3})"});
    EXPECT_NEAR(0.05 / (0.025 * width) / (fitted_gradient(trial.run(1), 0.2, 0.6)(0, 0) - 1) / 1e5, 1, 0.05);
  }
}

TEST(Body, RegionKeepsWhatItDoesNotChange) {
  const Scene scene =
      scene_of(kPulled, {R"(bodies.0.material.anisotropy={"ratios": [4, 1, 1]})",
                         R"(bodies.0.regions=[{"material": {"anisotropy": {"rotate": [0, 0, 90]}}}])"});
  EXPECT_EQ(scene.bodies[0].material_in(1).anisotropy.ratios.x, 4);
  EXPECT_EQ(scene.bodies[0].material_in(1).poisson, 0);
}

TEST(Body, EverySamplingAndWeightFunctionGivesThoseModuli) {
  for (const char* change : {"sampling=poisson", "sampling=tetgen", "horizon=2.5", "weight_function=constant",
                             "weight_function=falling", "weight_function=rising", "weight_function=sph",
                             "weight_function=cosine"}) {
    expect_moduli({"bodies.0.material.poisson=0.3", fmt::format("bodies.0.{}", change)}, 1e5, 0.3, 0.08);
  }
}

TEST(Body, BondKernelGivesTheModulusOfItsSum) {
  for (const auto& [turn, sigma] :
       {std::pair{0, Eigen::Vector3d(4, 0.25, 1)}, {90, Eigen::Vector3d(0.25, 4, 1)}}) {
    // With ν = 1/4 there is no dilatation term. A lattice's isotropic weights are 1/15 along an axis, and
    // 2/15 along a diagonal.
    Eigen::Matrix3d stiffness = Eigen::Matrix3d::Zero();
    for (int k = 0; k < 9; ++k) {
      const Eigen::Vector3d n = (Eigen::Vector3d::Unit(k / 3) + Eigen::Vector3d::Unit(k % 3)).normalized();
      stiffness += (k / 3 == k % 3 ? 1 : 2) * 4e4 * sigma.cwiseProduct(n).norm() * n.cwiseAbs2() *
                   n.cwiseAbs2().transpose();
    }
    const std::string material = fmt::format(
        R"(bodies.0.material={{"model": "bond", "poisson": 0.25, "anisotropy": {{"ratios": [4, 0.25, 1], "rotate": [0, 0, {}]}}}})",
        turn);
    EXPECT_NEAR((fitted_gradient(Trial(kPulled, {material}).run(1), 0.2, 0.6)(0, 0) - 1) /
                    (100 * stiffness.inverse()(0, 0)),
                1, 0.05);
  }
}

TEST(Body, RegionsStretchAsSpringsInSeries) {
  for (const char* model : {"corotated", "bond"}) {
    Trial trial(
        kPulled,
        {"bodies.0.material.poisson=0.25",
         fmt::format(
             R"(bodies.0.regions=[{{"min": [0.4, -9, -9], "material": {{"model": "{}", "young": 1e6}}}}])",
             model)});
    EXPECT_NEAR(fitted_gradient(trial.run(1), 0.12, 0.28)(0, 0) - 1, 1e-3, 4e-5);
    EXPECT_NEAR(fitted_gradient(trial, 0.52, 0.68)(0, 0) - 1, 1e-4, 5e-6);
  }
}

TEST(Body, ForcesGiveTheirImpulseToTheRightMass) {
  // Half at 1000 kg/m³ and half at 3000 make 2 kg. The ramp gives 0.5 N s, and the point force 0.3.
  Trial trial(
      R"({"gravity": [0, 0, 0], "solver": {"substeps": 8}, "bodies": [{"shape": {"box": [0.1, 0.1, 0.1]}, "spacing": 0.025,
      "regions": [{"min": [0, -9, -9], "material": {"density": 3000}}],
      "forces": [{"keys": [{"time": 0.25, "force": [0, 2, 0]}, {"time": 0.5, "force": [0, 0, 0]}]}, {"point": [0.1, 0, 0], "force": [1, 0, 0], "until": 0.3}]}]})");
  EXPECT_NEAR(trial.centre().x, 0.0125, 1e-6);
  EXPECT_LT(length(trial.run(40).velocity() - Vec3d{0.15, 0.25, 0}), 2e-3);
}

/// The farthest that any particle is from its place in the rest shape, once that is fitted rigidly, over the
/// body's size.
double distance_from_rest(const Trial& trial) {
  const Body& body = trial.simulation.bodies()[0];
  Eigen::Matrix3Xd rest(3, body.count());
  Eigen::Matrix3Xd now(3, body.count());
  for (int i = 0; i < body.count(); ++i) {
    for (int k = 0; k < 3; ++k) {
      rest(k, i) = body.rest_position(i)[k];
      now(k, i) = trial.now.bodies[0].positions[i][k];
    }
  }
  const Eigen::Affine3d fit(Eigen::umeyama(rest, now, false));
  return (fit * rest - now).colwise().norm().maxCoeff() / largest(body.surface.bounds().size());
}

Scene deformed_scene(const char* name, const LawEntry& law, std::vector<std::string> overrides = {}) {
  overrides.insert(overrides.begin(),
                   {"bodies.0.particles=1500", fmt::format("bodies.0.material.model={}", law.name)});
  return load_scene(std::filesystem::path(SINEW_SOURCE_DIR) / "scenes" / name, overrides);
}

TEST(Body, AMirroredFigureAndACrushedBlockRecover) {
  for (const LawEntry& law : all_laws()) {
    for (const Scene& scene :
         {deformed_scene("mirrored.json", law),
          deformed_scene("crushed.json", law, {R"(bodies.0.shape={"box": [0.3, 0.2, 0.2]})"})}) {
      Trial trial(scene);
      EXPECT_GT(distance_from_rest(trial), 0.2);
      EXPECT_LT(distance_from_rest(trial.run(scene.frames)), 0.02) << scene.source << " " << law.name;
      EXPECT_TRUE(trial.simulation.tangled_bodies().empty());
    }
  }
}

// Limbs buckle as they spring out, and rounding decides whether one ends up inside the trunk.
TEST(Body, ACrushedFigureRecoversOrIsReportedAsTangled) {
  int recovered = 0;
  for (const LawEntry& law : all_laws()) {
    Trial trial(deformed_scene("crushed.json", law));
    EXPECT_EQ(trial.simulation.tangled_bodies(), std::vector{0});
    const bool has_recovered = distance_from_rest(trial.run(trial.simulation.scene().frames)) < 0.02;
    EXPECT_EQ(trial.simulation.tangled_bodies().empty(), has_recovered) << law.name;
    EXPECT_EQ(trial.simulation.stats().is_tangled, !has_recovered) << law.name;
    recovered += has_recovered ? 1 : 0;
  }
  EXPECT_GT(2 * recovered, std::ssize(all_laws()));
}

TEST(Body, AFigureThatIsSlowToRecoverIsReportedAsTangledAfterTwoSeconds) {
  Trial trial(deformed_scene("crushed.json", law_named("corotated"),
                             {"bodies.0.particles=300", "bodies.0.material.young=1e-3"}));
  const auto start = trial.simulation.bookmark();
  EXPECT_FALSE(trial.run(119).simulation.stats().is_tangled);
  EXPECT_TRUE(trial.run(2).simulation.stats().is_tangled);
  const auto later = trial.simulation.bookmark();
  trial.simulation.go_back_to(*start);
  EXPECT_FALSE(trial.simulation.stats().is_tangled);
  trial.simulation.go_back_to(*later);
  EXPECT_TRUE(trial.simulation.stats().is_tangled);
}

}  // namespace
}  // namespace sinew
