// Attachments, seams and pressure.
#include "crossings.h"
#include "geometry/primitives.h"
#include "geometry/refine.h"
#include "geometry/seams.h"

namespace sinew {
namespace {

/// Two squares of side 0.2, with a line between each two vertices that `is_sewn`.
Mesh two_panels(const Vec3d& shift, int cells,
                const std::function<bool(const Vec3d&, const Vec3d&)>& is_sewn) {
  const Mesh panel = sheet_mesh(0.2, 0.2, cells, cells);
  Mesh both = joined(panel, panel, shift);
  const auto count = static_cast<int>(panel.vertices.size());
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      if (is_sewn(panel.vertices[i], panel.vertices[j])) both.lines.push_back({i, count + j});
    }
  }
  return both;
}

Mesh cushion_panels(int cells) {
  return two_panels({0, 0.08, 0}, cells,
                    [](const Vec3d& a, const Vec3d& b) { return a == b && max(abs(a.x), abs(a.z)) > 0.099; });
}

Vec3d angular_momentum_of_all(const Trial& trial) {
  Vec3d sum{};
  for (int b = 0; b < std::ssize(trial.now.bodies); ++b) {
    const BodySnapshot& body = trial.now.bodies[b];
    sum += trial.mean(b, [&](int i) { return cross(body.positions[i], as<double>(body.velocities[i])); }) *
           trial.mass(b);
  }
  return sum;
}

TEST(Attachment, AnyTwoBodiesKeepTheirMomentaAndTheirDistance) {
  const char* solid = R"({"box": [0.08, 0.02, 0.08]})";
  const char* cloth = R"({"sheet": [0.08, 0.08]})";
  for (const auto& [first, second] :
       {std::pair(solid, solid), {solid, cloth}, {cloth, solid}, {cloth, cloth}}) {
    Trial trial(fmt::format(
        R"({{"gravity": [0, 0, 0], "solver": {{"tolerance": 1e-3, "substeps": 16}}, "attachments": [{{"bodies": ["a", "b"]}}], "bodies": [
        {{"name": "a", "shape": {}, "spacing": 0.01, "position": [0, 0.025, 0], "velocity": [0.1, 0, 0], "material": {{"density": 500, "damping": 0, "k_b": 0.1}}}},
        {{"name": "b", "shape": {}, "spacing": 0.01, "spin": [0, 0, 100], "material": {{"density": 500, "damping": 0, "k_b": 0.1}}}}]}})",
        first, second));
    const Vec3d before = angular_momentum_of_all(trial);
    trial.run(20);
    EXPECT_LT(
        length(trial.velocity(0) + trial.velocity(1) * (trial.mass(1) / trial.mass(0)) - Vec3d{0.1, 0, 0}),
        1e-3)
        << first << second;
    EXPECT_LT(length(angular_momentum_of_all(trial) - before), 0.05 * length(before)) << first << second;
    EXPECT_NEAR(length(trial.centre(0) - trial.centre(1)), 0.025, 5e-4) << first << second;
  }
}

constexpr const char* kHung =
    R"({"attachments": [{"bodies": ["low", "high"], "min": [-9, -0.035, -9]}], "bodies": [
    {"name": "high", "shape": {"box": [0.04, 0.08, 0.04]}, "spacing": 0.02, "position": [0, 0.02, 0], "pins": [{"min": [-9, 0.04, -9]}], "material": {"damping": 100}},
    {"name": "low", "shape": {"box": [0.04, 0.04, 0.04]}, "spacing": 0.02, "position": [0, -0.042, 0], "material": {"damping": 100}}]})";

TEST(Attachment, CarriesItsLoadUnderEverySolver) {
  for (const char* change : {"solver.method=sissm", "solver.method=quasi_newton", "solver.method=xpbd",
                             "solver.method=explicit", "solver.method=mpm", "solver.integrator=static"}) {
    Trial trial(kHung, {change});
    EXPECT_NEAR(trial.run(40).force_on("high.pin0", 20).y / (-kGravity * (trial.mass(0) + trial.mass(1))), 1,
                0.02)
        << change;
    EXPECT_NEAR(trial.centre(1).y, -0.042, 0.003) << change;
  }
}

TEST(Attachment, DoesNotHoldTogetherWhatIsCutBeneathIt) {
  Trial trial(kHung);
  trial.run(5).simulation.cut(knife({0, 0.001, 0}, {0, 1, 0}));
  EXPECT_NEAR(trial.run(20).force_on("high.pin0", 5).y / (-kGravity * 0.75 * trial.mass(0)), 1, 0.01);
  EXPECT_LT(trial.centre(1).y, -0.5);
}

constexpr const char* kSewn =
    R"({"bodies": [{"name": "c", "type": "cloth", "shape": {"mesh": "panels"}, "sew": true, "material": {"damping": 10}}]})";

TEST(Seam, ShutsAroundAColliderWithoutAJoltAndThenBearsTheWeight) {
  const Mesh panels =
      two_panels({0, 0.08, 0}, 10, [](const Vec3d& a, const Vec3d& b) { return a == b && a.x < -0.099; });
  Trial trial(scene_of(
      kSewn,
      {"gravity=[9.81,0,0]",
       R"(colliders=[{"name": "rail", "shape": {"box": [0.03, 0.03, 0.5]}, "position": [-0.04, 0.04, 0], "friction": 1}])"},
      panels));
  for (int frame = 0; frame < 60; ++frame) {
    ASSERT_TRUE(never_crosses(trial, 1));
    for (const Vec3f& velocity : trial.now.bodies[0].velocities) ASSERT_LT(length(velocity), 0.3) << frame;
  }
  EXPECT_TRUE(never_crosses(trial, 60));
  for (const auto& [a, b] : panels.lines)
    EXPECT_LT(length(trial.now.bodies[0].surface[a] - trial.now.bodies[0].surface[b]), 1e-3);
  EXPECT_NEAR(trial.force_on("rail", 30).x / (kGravity * trial.mass()), 1, 0.02);
}

TEST(Seam, IsAsFineAsItsCloth) {
  Mesh uneven = cushion_panels(2);
  for (Vec3d& vertex : uneven.vertices) vertex.x *= vertex.y > 0 ? 0.7 : 1;
  const Mesh fine = refined(uneven, 0.03);
  const RepairedMesh shape = repair(fine);
  EXPECT_EQ(fine.lines.size(), 32);
  EXPECT_EQ(SewnSurface(shape.mesh, welded_seams(fine.lines, shape.welded)).open_edges, 0);
}

constexpr const char* kBall =
    R"({"gravity": [0, 0, 0], "bodies": [{"name": "ball", "type": "cloth", "shape": {"sphere": 0.05}, "spacing": 0.01, "pressure": 100,
    "material": {"model": "neo_hookean", "young": 2e5, "poisson": 0.25, "k_b": 0, "damping": 200}}]})";

double swelling_of(const Trial& trial) {
  const Body& body = trial.simulation.bodies()[0];
  return std::sqrt(Mesh{trial.now.bodies[0].positions, body.shell.triangles}.area() / body.shell.area()) - 1;
}

TEST(Pressure, StretchesASphereByLaplacesLawUnderEverySolver) {
  for (const char* method : {"sissm", "quasi_newton", "xpbd", "explicit"}) {
    Trial trial(kBall, {fmt::format("solver.method={}", method)});
    EXPECT_NEAR(swelling_of(trial.run(10)) / (100 * 0.05 * (1 - 0.25) / (2 * 2e5 * 0.001)), 1, 0.05)
        << method;
    EXPECT_LT(length(trial.centre()), 1e-5) << method;
  }
}

TEST(Pressure, IsLostThroughACut) {
  Trial trial(kBall);
  const double full = trial.run(10).now.stats.totals.elastic;
  trial.simulation.cut(knife({0.045, 0, 0}, {1, 0, 0}));
  EXPECT_LT(trial.run(10).now.stats.totals.elastic, 1e-3 * full);
}

TEST(Pressure, FillsASewnCushionWhicheverWayItsPanelsFace) {
  Trial trial(scene_of(kSewn, {"gravity=[0,0,0]", "bodies.0.pressure=50", "bodies.0.sew={\"seconds\": 0.2}"},
                       cushion_panels(12)));
  const std::vector<Vec3d>& at = trial.run(60).now.bodies[0].positions;
  const Body& body = trial.simulation.bodies()[0];
  // Two unit squares that do not stretch hold at most about 0.2: the paper bag problem.
  EXPECT_NEAR((Mesh{at, SewnSurface(body.shell, body.seams).triangles}.volume()) / std::pow(0.2, 3), 0.19,
              0.03);
  EXPECT_LT(length(trial.centre() - Vec3d{0, 0.04, 0}), 1e-3);
}

TEST(Pressure, ThatNothingCanHoldIsAnError) {
  Trial trial(kBall, {"bodies.0.pressure=1e4"});
  EXPECT_THROW(trial.run(30), StepFailure);
}

TEST(Rigging, MistakesAreNamed) {
  const auto refused = [](const char* text, const std::vector<std::string>& changes,
                          const std::vector<std::string>& words, const Mesh& mesh = {}) {
    return refuses([&] { Trial(scene_of(text, changes, mesh)); }, words);
  };
  EXPECT_TRUE(refused(kHung, {"attachments.0.bodies.1=hihg"}, {"attachments[0].bodies[1]", "hihg", "high"}));
  EXPECT_TRUE(refused(kHung, {"attachments.0.bodies.1=low"}, {"itself"}));
  EXPECT_TRUE(refused(kHung, {"bodies.0.pins.0.follow=hand"}, {"pins[0].follow", "hand"}));
  EXPECT_TRUE(refused(kHung, {"bodies.0.pressure=1"}, {"pressure", "cloth"}));
  EXPECT_TRUE(refused(kHung, {R"(colliders=[{"name": "low", "shape": {"sphere": 1}}])"},
                      {"colliders[0]", "already"}));
  EXPECT_TRUE(refused(kBall, {R"(bodies.0.shape={"sheet": [0.1, 0.1]})"}, {"bodies[0]", "40 open edges"}));
  Mesh panels = cushion_panels(2);
  EXPECT_NE(scene_of(kSewn, {"bodies.0.sew=null"}, panels).warnings.at(0).find("\"sew\""), std::string::npos);
  EXPECT_TRUE(scene_of(kSewn, {"bodies.0.sew=false"}, panels).warnings.empty());
  panels.lines.push_back({0, 18});
  EXPECT_TRUE(refused(kSewn, {"bodies.0.spacing=0.02"}, {"bodies[0]", "vertex 19"}, panels));
  EXPECT_TRUE(refused(kSewn, {}, {"sew", "no lines"}, sheet_mesh(1, 1, 1, 1)));
  EXPECT_NE(Trial(kHung, {"attachments.0.min=[9,9,9]"}).simulation.warnings().at(0).find("no particle"),
            std::string::npos);
}

}  // namespace
}  // namespace sinew
