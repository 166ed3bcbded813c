// Solids touch by the surface that is drawn.
#include "contact/touch.h"
#include "geometry/primitives.h"
#include "geometry/surfel_fit.h"
#include "geometry/voxelize.h"
#include "overlaps.h"
#include "sinew/load.h"

namespace sinew {
namespace {

std::string gravity_tilted_by(double degrees) {
  const double angle = degrees * kRadiansPerDegree;
  return fmt::format("gravity=[{}, {}, 0]", kGravity * std::sin(angle), -kGravity * std::cos(angle));
}

/// The farthest that the surfels reach in a direction, by trying points all over each.
double support_of(const Cloud& cloud, const FittedSurface& fitted, const Vec3d& direction) {
  double farthest = -1e9;
  for (int i = 0; i < cloud.count(); ++i) {
    for (const Surfel<float>& surfel : fitted.of(i)) {
      for (int k = 0; k < 81 && surfel.cone < 1; ++k) {
        const auto along = [](int step) { return static_cast<float>(step) / 4 - 1; };
        const Vec3f point = surfel.at(surfel.half_u * along(k % 9), surfel.half_v * along(k / 9));
        farthest = max(farthest, dot(cloud.particles[i].position + as<double>(point), direction));
      }
    }
  }
  return farthest;
}

TEST(Surfels, ReachAsFarAsTheMeshInEveryDirection) {
  constexpr double kSpacing = 0.1;
  Random random(3);
  for (int trial = 0; trial < 6; ++trial) {
    Mesh mesh =
        trial % 2 == 0 ? box_mesh({0.83, 0.6, 0.47}, {1, 1, 1}) : sphere_mesh(0.4, 24).scaled({1, 0.7, 1.3});
    const Mat3d turn = trial < 2 ? Mat3d::identity() : random.rotation();
    for (Vec3d& vertex : mesh.vertices) vertex = turn * vertex;
    const Cloud cloud = voxelize(repair(mesh), kSpacing);
    const FittedSurface fitted = fit_surfels(cloud, mesh);
    for (int k = 0; k < 40; ++k) {
      const Vec3d direction = normalized(random.vector());
      double expected = -1e9;
      for (const Vec3d& vertex : mesh.vertices) expected = max(expected, dot(vertex, direction));
      EXPECT_NEAR(support_of(cloud, fitted, direction), expected, 0.07 * kSpacing) << "trial " << trial;
    }
  }
}

TEST(Surfels, NoPointOfOneLiesBeyondItsExtent) {
  Random random(3);
  const auto number = [&](double low, double high) { return static_cast<float>(random.number(low, high)); };
  for (int trial = 0; trial < 500; ++trial) {
    const Vec3f normal = as<float>(normalized(random.vector()));
    const Vec3f direction = as<float>(normalized(random.vector()));
    const float bend = trial % 2 == 0 ? 2 : 0;
    const Surfel<float> surfel{as<float>(random.vector()),
                               normal,
                               perpendicular(normal),
                               number(0, 1),
                               number(0, 1),
                               bend * number(-1, 1),
                               bend * number(-1, 1),
                               0.6F,
                               1};
    float farthest = -9;
    for (int k = 0; k < 81; ++k) {
      const auto along = [](int step) { return static_cast<float>(step) / 4 - 1; };
      farthest = max(farthest,
                     dot(surfel.at(surfel.half_u * along(k % 9), surfel.half_v * along(k / 9)), direction));
    }
    EXPECT_GT(surfel.extent_along(direction), farthest - 1e-5F);
    EXPECT_TRUE(bend > 0 || surfel.extent_along(direction) < farthest + 1e-5F);
  }
}

TEST(Surfels, DoNotTouchATriangleThatTheyAreClearOf) {
  Random random(5);
  for (int trial = 0; trial < 5000; ++trial) {
    const auto corner = [&] { return as<float>(across(random.vector(), Vec3d{0, 0, 1})); };
    const TriangleObstacle<float> triangle{corner(), corner(), corner(), 0.1F};
    const Vec3f normal = as<float>(normalized(Vec3d{0, 0, -1} + random.vector(0.3)));
    Surfel<float> surfel{{}, normal, perpendicular(normal), 0.8F, 0.8F, 0, 0, 0.6F, 1};
    for (const float u : {-0.8F, 0.8F}) {
      for (const float v : {-0.8F, 0.8F}) surfel.point.z += max(0.05F - surfel.at(u, v).z, 0.0F);
    }
    ASSERT_LT(DeepestTouch<float>(1, 0).press(surfel, triangle).depth, 0) << "trial " << trial;
  }
}

constexpr const char* kBlockOnBase = R"({"bodies": [
    {"shape": {"box": [0.075, 0.0375, 0.075]}, "spacing": 0.0125, "position": [-0.15, 0.0195, 0], "material": {"young": 1e6, "damping": 5}},
    {"shape": {"box": [0.5, 0.05, 0.15]}, "spacing": 0.0125, "position": [0, -0.025, 0], "material": {"young": 1e6, "damping": 5}, "pins": [{"max": [9, -0.03, 9]}]}]})";

TEST(Surfaces, BlockSlidesOnASolidAsCoulombSays) {
  for (const char* sampling : {"voxel", "poisson", "tetgen"}) {
    for (const auto& [friction, degrees] : {std::pair(0.0, 10.0), {0.3, 25.0}, {0.5, 15.0}}) {
      Trial trial(kBlockOnBase, {gravity_tilted_by(degrees), fmt::format("bodies.0.sampling={}", sampling),
                                 fmt::format("bodies.0.friction={}", friction),
                                 fmt::format("bodies.1.friction={}", friction)});
      const double before = trial.run(10).velocity().x;
      const double angle = degrees * kRadiansPerDegree;
      const double expected = max(kGravity * (std::sin(angle) - friction * std::cos(angle)), 0.0);
      EXPECT_NEAR((trial.run(15).velocity().x - before) * 4, expected, 0.05) << sampling << " " << friction;
    }
  }
}

/// The first body's loss of speed along x over a quarter of a second, as a multiple of what Coulomb says.
double braking(Trial& trial, double friction) {
  const double before = trial.run(10).velocity().x;
  return (before - trial.run(15).velocity().x) * 4 / (friction * kGravity);
}

/// Fine cloth must not rattle between the surfels, and no landing may be taken for a new impact in every
/// step.
TEST(Surfaces, ClothOfAnySpacingSlidesOnASolidAsCoulombSays) {
  Random random(2);
  for (int trial = 0; trial < 16; ++trial) {
    const double friction = random.number(0.1, 0.4);
    Trial slide(fmt::format(
        R"({{"bodies": [
        {{"shape": {{"sheet": [0.15, 0.15]}}, "spacing": {}, "position": [-0.3, {}, 0], "rotate": [0, {}, 0], "velocity": [{}, 0, 0], "friction": {}}},
        {{"shape": {{"box": [0.9, 0.075, 0.25]}}, "spacing": 0.025, "position": [0, -0.0375, 0], "friction": {},
          "material": {{"young": 1e7, "damping": 10}}, "pins": [{{"max": [9, -0.05, 9]}}]}}]}})",
        0.0125 + 0.003 * trial, random.number(0.0024, 0.004), random.number(0, 90), 5 * friction + 0.3,
        friction, friction));
    EXPECT_NEAR(braking(slide, friction), 1, 0.03) << "trial " << trial;
  }
}

/// Where a side is not a whole number of spacings, the outer particles lie far behind it and near the floor.
TEST(Surfaces, BlockDoesNotCatchOnTheSeamsOfAFlatMesh) {
  Random random(4);
  for (int trial = 0; trial < 20; ++trial) {
    Trial slide(scene_of(
        fmt::format(R"({{"colliders": [{{"shape": {{"mesh": "floor"}}, "friction": 0.2}}], "bodies": [
        {{"shape": {{"box": [0.1, 0.04, 0.1]}}, "spacing": {}, "position": [-0.4, 0.0201, 0], "rotate": [0, {}, 0],
          "velocity": [1.8, 0, 0], "friction": 0.2, "material": {{"young": 3e5, "damping": 5}}}}]}})",
                    0.012 + 0.0004 * trial, random.number(0, 90)),
        {}, sheet_mesh(1.2, 0.6, 6, 3)));
    EXPECT_NEAR(braking(slide, 0.2), 1, 0.03) << "trial " << trial;
  }
}

TEST(Surfaces, FineClothKeepsClearOfASmallBallAndOfABoxsEdges) {
  constexpr double kSpacing = 0.025;
  const auto off_ball = [](const Vec3d& x) { return length(x) - 0.045; };
  const auto off_box = [](const Vec3d& x) { return largest(max(x, -x)) - 0.045; };
  for (const bool is_ball : {true, false}) {
    for (const double fineness : {0.5, 0.8, 1.2}) {
      Trial trial(R"({"air": {}, "bodies": [
          {"shape": {"sheet": [0.2, 0.2]}, "position": [0.003, 0.055, 0], "rotate": [0, 20, 0], "velocity": [0, -1, 0], "material": {"damping": 2}},
          {"spacing": 0.025, "pins": [{"max": [9, 9, 9]}]}]})",
                  {fmt::format("bodies.0.spacing={}", fineness * kSpacing),
                   is_ball ? R"(bodies.1.shape={"sphere": 0.045})"
                           : R"(bodies.1.shape={"box": [0.09, 0.09, 0.09]})"});
      double nearest = 1;
      for (int frame = 0; frame < 30; ++frame) {
        for (const Vec3d& x : trial.run(1).now.bodies[0].positions)
          nearest = min(nearest, is_ball ? off_ball(x) : off_box(x));
      }
      EXPECT_GT(nearest, 0) << is_ball << " " << fineness;
      EXPECT_LT(nearest, 0.15 * kSpacing) << is_ball << " " << fineness;
    }
  }
}

TEST(Surfaces, BallRollsDownAGentleSlope) {
  for (const char* material : {R"({"young": 1e7})", R"({"young": 2.1e11, "density": 7850})"}) {
    Trial trial(
        R"({"bodies": [{"shape": {"sphere": 0.1}, "particles": 2000, "position": [0, 0.1001, 0], "friction": 0.8}],
        "colliders": [{"shape": {"plane": [0, 1, 0]}, "friction": 0.8}]})",
        {gravity_tilted_by(3), std::string("bodies.0.material=") + material});
    const double start = trial.centre().x;
    const double expected = 5.0 / 14 * kGravity * std::sin(3 * kRadiansPerDegree);
    EXPECT_NEAR(trial.run(60).centre().x - start, expected, 0.1 * expected) << material;
  }
}

/// Its seats on the cloth must not trail behind it, which would drive it on.
TEST(Surfaces, BallRollsOnPinnedClothAsOnAFloor) {
  Trial trial(R"({"bodies": [
      {"shape": {"sphere": 0.08}, "spacing": 0.018, "position": [-0.3, 0.084, 0], "friction": 0.8, "material": {"young": 1e6, "density": 250}},
      {"shape": {"sheet": [1, 0.4]}, "spacing": 0.05, "friction": 0.8, "pins": [{"max": [9, 9, 9]}]}]})",
              {gravity_tilted_by(5)});
  const double start = trial.centre().x;
  const double expected = 5.0 / 14 * kGravity * std::sin(5 * kRadiansPerDegree);
  EXPECT_NEAR(trial.run(60).centre().x - start, expected, 0.1 * expected);
}

TEST(Surfaces, BallRollsOverTheSeamsOfAFlatMeshWithoutHopping) {
  Trial trial(scene_of(R"({"colliders": [{"shape": {"mesh": "floor"}, "friction": 0.8}], "bodies": [
      {"shape": {"sphere": 0.08}, "spacing": 0.018, "position": [0, 0.08, 0], "velocity": [0.15, 0, 0.05], "friction": 0.8,
       "material": {"young": 1e6, "density": 250}}]})",
                       {}, sheet_mesh(1, 1, 40, 40)));
  const double thrown = trial.now.stats.totals.kinetic;
  trial.run(20);
  for (int frame = 20; frame < 120; ++frame)
    ASSERT_LT(trial.run(1).now.stats.totals.kinetic, thrown) << frame;
}

TEST(Surfaces, StackStandsAtItsTrueHeightAndComesToRest) {
  for (const char* sampling : {"voxel", "poisson", "tetgen"}) {
    Trial trial(
        R"({"bodies": [{"shape": {"box": [0.06, 0.04, 0.06]}, "spacing": 0.01, "position": [0, 0.0202, 0], "friction": 0.5,
        "material": {"young": 1e6, "density": 600, "damping": 5}, "copies": [{"count": 4, "translate": [0.003, 0.0403, 0.002]}]}],
        "colliders": [{"shape": {"plane": [0, 1, 0]}}]})",
        {fmt::format("bodies.0.sampling={}", sampling)});
    const Vec3d start = trial.centre(3);
    const Vec3d shift = trial.run(60).centre(3) - start;
    EXPECT_NEAR(shift.y, -0.0011, 0.001) << sampling;
    EXPECT_LT(std::hypot(shift.x, shift.z), 5e-4) << sampling;
    EXPECT_LT(length(trial.velocity(3)), 0.005) << sampling;
    EXPECT_LE(trial.now.stats.solver.steps, 3) << sampling;
  }
}

constexpr const char* kSteelOnFoam = R"({"bodies": [
      {"shape": {"box": [0.05, 0.05, 0.05]}, "spacing": 0.00625, "position": [0, 0.0751, 0], "material": {"young": 2.1e11, "density": 7850}},
      {"shape": {"box": [0.05, 0.05, 0.05]}, "spacing": 0.00625, "position": [0, 0.025, 0], "material": {"young": 1e5, "poisson": 0, "density": 30, "damping": 20}}],
      "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

TEST(Surfaces, SteelStaysOnFoamAndPressesItByItsWeight) {
  Trial trial(kSteelOnFoam);
  trial.run(70);
  Vec3d mean{};
  for (int frame = 0; frame < 30; ++frame) mean += trial.run(1).centre() / 30;
  const double sinking = 7850 * kGravity * square(0.05) / 1e5;
  EXPECT_NEAR(0.075 - mean.y, sinking, 0.2 * sinking);
  EXPECT_LT(std::hypot(mean.x, mean.z), 0.001);
}

/// Whether an inexact solve feeds the bounce hangs on rounding, so many starts are tried that differ by no
/// more.
TEST(Surfaces, SteelThatBouncesOnFoamGainsNoEnergy) {
  for (int start = 0; start < 20; ++start) {
    Trial trial(kSteelOnFoam, {fmt::format("bodies.0.position=[0, {}, 0]", 0.0751 + 1e-7 * start)});
    trial.run(12);
    for (int frame = 0; frame < 18; ++frame) ASSERT_LT(trial.run(1).centre().y, 0.0751) << start;
  }
}

TEST(Surfaces, HalvesOfASlantingCutSlideOnEachOther) {
  Trial trial(
      R"({"bodies": [{"shape": {"box": [0.2, 0.14, 0.06]}, "spacing": 0.01, "friction": 0, "material": {"young": 1e6, "damping": 5},
      "pins": [{"max": [9, -0.06, 9]}]}]})");
  const double angle = 15 * kRadiansPerDegree;
  const Vec3d normal{std::sin(angle), std::cos(angle), 0};
  trial.simulation.cut(knife({0, 0.0123, 0}, normal));
  const auto velocity = [&] {
    return trial.mean(
        0, [&](int i) { return as<double>(trial.now.bodies[0].velocities[i]); },
        [&](const Vec3d& rest) { return dot(rest, normal) > 0.015; });
  };
  trial.run(12);
  const double expected = kGravity * std::sin(angle) * 0.2;
  EXPECT_NEAR(dot(velocity(), Vec3d{normal.y, -normal.x, 0}), expected, 0.1 * expected);
  EXPECT_NEAR(dot(velocity(), normal), 0, 0.1 * expected);
}

/// The cut runs between two rows of vertices that are 50 mm apart, and the cube is half as wide as that.
TEST(Surfaces, FlapsOfCutClothCarryASolidUpToTheCut) {
  const auto cut_at = [](double cut, const char* solver) {
    Trial trial(R"({"bodies": [
        {"shape": {"box": [0.024, 0.024, 0.024]}, "spacing": 0.004, "material": {"young": 1e5, "density": 100, "damping": 10}},
        {"name": "cloth", "shape": {"sheet": [0.2, 0.2]}, "spacing": 0.05, "material": {"s0": 1e5}, "pins": [{"max": [0.001, 9, 9]}]}]})",
                {"bodies.0.position=[0.016, 0.0135, 0.01]", solver});
    trial.simulation.cut(knife({cut, 0, 0}, {1, 0, 0}));
    const double height = trial.run(30).centre().y;
    const double weight = (trial.mass(0) + trial.mass(1) * 5 / 8) * kGravity;
    return std::pair(height, -trial.force_on("cloth.pin0", 10).y / weight);
  };
  for (const char* solver : {"solver.method=sissm", "solver.accelerator=none", "solver.method=explicit"}) {
    const auto [height, borne] = cut_at(0.035, solver);
    EXPECT_NEAR(height, 0.013, 0.001) << solver;
    EXPECT_NEAR(borne, 1, 0.02) << solver;
  }
  EXPECT_LT(cut_at(0.008, "solver.method=sissm").first, -0.1);
}

TEST(Surfaces, SphereIsDentedAsHertzSays) {
  constexpr double kRadius = 0.1;
  constexpr double kDent = 0.003;
  Trial trial(R"({"gravity": [0, 0, 0], "solver": {"integrator": "static"},
      "bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.00625, "self_contact": false, "material": {"young": 1e6, "poisson": 0.3}}],
      "colliders": [{"shape": {"plane": [0, 1, 0]}, "position": [0, -0.1, 0], "keys": [{"time": 0.01, "translate": [0, 0.003, 0]}]},
                    {"shape": {"plane": [0, -1, 0]}, "position": [0, 0.1, 0], "keys": [{"time": 0.01, "translate": [0, -0.003, 0]}]}]})");
  EXPECT_TRUE(trial.run(1).now.stats.solver.converged);
  // The stress over the whole ball adds up to the force times the distance between the planes.
  double force = 0;
  for (int i = 0; i < trial.simulation.bodies()[0].count(); ++i)
    force -= trial.now.bodies[0].stresses[i].diagonal.y * trial.simulation.bodies()[0].volume(i) /
             (2 * (kRadius - kDent));
  // Hertz's dent is that of a half-space. Tatara (1989) takes off what the other plane pushes back.
  const double radius = std::cbrt(0.75 * (1 - square(0.3)) * kRadius * force / 1e6);
  const double span = std::hypot(radius, 2 * kRadius);
  const double relief =
      (2 * 1.3 * square(kRadius / span) + 1 - square(0.3)) / span * force / (std::numbers::pi * 1e6);
  EXPECT_NEAR(square(radius) / kRadius - relief, kDent, 0.08 * kDent);
}

TEST(Surfaces, ThinTubeRollsInFewSteps) {
  constexpr int kSides = 48;
  Mesh tube;
  for (int k = 0; k < kSides; ++k) {
    const double angle = 2 * std::numbers::pi * k / kSides;
    for (const auto& [radius, z] :
         {std::pair(0.01, -0.004), {0.01, 0.004}, {0.0085, 0.004}, {0.0085, -0.004}})
      tube.vertices.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
    for (int c = 0; c < 4; ++c) {
      const auto vertex = [&](int side, int corner) { return (k + side) % kSides * 4 + (c + corner) % 4; };
      tube.triangles.insert(tube.triangles.end(), {{vertex(0, 0), vertex(1, 0), vertex(1, 1)},
                                                   {vertex(0, 0), vertex(1, 1), vertex(0, 1)}});
    }
  }
  Trial trial(scene_of(
      R"({"bodies": [{"shape": {"mesh": "tube.obj"}, "spacing": 0.00075, "position": [0, 0.01, 0], "velocity": [0.05, 0, 0],
      "spin": [0, 0, -286], "material": {"young": 2e6, "poisson": 0.45, "density": 1100}}], "colliders": [{"shape": {"plane": [0, 1, 0]}}]})",
      {}, tube));
  int steps = 0;
  for (int frame = 0; frame < 10; ++frame) steps += trial.run(1).now.stats.solver.steps;
  EXPECT_LE(steps, 40);
  EXPECT_GT(trial.velocity().x, 0.03);
}

TEST(Skin, KeepsClearOfClothByMoreThanExportsRoundOff) {
  const Trial trial(
      R"({"bodies": [{"shape": {"box": [0.1, 0.1, 0.1]}, "spacing": 0.02, "position": [0, 0.55000006, 0]},
      {"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.03, "position": [0, 0.5, 0]}]})");
  const float lowest =
      std::ranges::min(trial.now.bodies[0].surface, {}, [](const Vec3f& at) { return at.y; }).y;
  EXPECT_GT(lowest, 0.5 + 1e-7);
  EXPECT_LT(lowest, 0.5 + 0.1 * 0.02);
}

std::vector<std::string> shipped_scenes() {
  std::vector<std::string> names;
  for (const auto& file : std::filesystem::directory_iterator(SINEW_SOURCE_DIR "/scenes"))
    names.push_back(file.path().stem());
  std::ranges::sort(names);
  return names;
}

class Drawn : public testing::TestWithParam<std::string> {};

/// The suite has the start of each scene in which a skin or a flap can meet another body, and a smaller pile.
/// SINEW_FULL_SCENES=1 runs them whole.
TEST_P(Drawn, SurfacesStayApart) {
  const bool is_full = std::getenv("SINEW_FULL_SCENES") != nullptr;
  std::vector<std::string> changes;
  if (!is_full && GetParam() == "rings")
    changes = {"bodies.0.copies.0.count=2", "bodies.0.copies.1.count=2", "bodies.0.copies.2.count=4"};
  const Scene scene = load_scene(SINEW_SOURCE_DIR "/scenes/" + GetParam() + ".json", changes);
  const bool has_solid = std::ranges::any_of(scene.bodies, &BodyDescription::is_solid);
  const bool has_riders = (has_solid && scene.bodies.size() > 1) || GetParam() == "tear";
  const int frames = is_full ? scene.frames : !has_riders ? 1 : scene.fps > 100 ? 20 : 60;
  Trial trial(scene);
  for (int frame = 1; frame <= min(frames, scene.frames); ++frame) {
    ASSERT_EQ(count_showing_through(trial.run(1)), 0) << "frame " << frame;
    ASSERT_LT(deepest_overlap(trial), 0.1) << "frame " << frame;
  }
}

INSTANTIATE_TEST_SUITE_P(Shipped, Drawn, testing::ValuesIn(shipped_scenes()),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace sinew
