// Scenes at the edges of what can be asked: in size, in place, in shape and in number.
#include "base/process.h"
#include "geometry/primitives.h"
#include "io/files.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

/// A cloth falls over a block on a floor. With lengths and gravity k times as large, and moduli k² times, it
/// is the same motion.
Scene similar_scene(double k, double x) {
  return scene_of(fmt::format(
      R"({{"gravity": [0, {0}, 0], "colliders": [{{"shape": {{"plane": [0, 1, 0]}}}}], "bodies": [
      {{"shape": {{"box": [0.1, 0.06, 0.1]}}, "scale": {1}, "spacing": {2}, "position": [{3}, {4}, {3}], "material": {{"young": {5}}}}},
      {{"shape": {{"sheet": [0.2, 0.2]}}, "scale": {1}, "spacing": {2}, "position": [{3}, {6}, {3}], "thickness": {7},
       "material": {{"s0": {5}, "k_b": {8}, "damping": 5}}}}]}})",
      -kGravity * k, k, 0.02 * k, x, 0.03 * k, 2e4 * k * k, 0.07 * k, 1e-3 * k, 1e-4 * std::pow(k, 5)));
}

TEST(Extremes, SimilarScenesMoveAlike) {
  Trial plain(similar_scene(1, 0));
  plain.run(30);
  ASSERT_LT(plain.centre(1).y, 0.06);
  for (const auto& [k, x] : {std::pair{1e-3, 0.0}, {1e3, 0.0}, {1.0, 100.0}}) {
    Trial other(similar_scene(k, x));
    other.run(30);
    for (const int b : {0, 1})
      EXPECT_LT(length((other.centre(b) - Vec3d{x, 0, x}) / k - plain.centre(b)), b == 0 ? 1e-4 : 1e-3)
          << k << " " << x << " " << b;
    EXPECT_NEAR(other.now.stats.totals.elastic / std::pow(k, 5) / plain.now.stats.totals.elastic, 1, 0.1)
        << k << " " << x;
  }
}

TEST(Extremes, AHangingBarOfAnySizeLengthensAsTheorySays) {
  for (const auto& [k, x] : {std::pair{1e-3, 0.0}, {1e3, 0.0}, {1.0, 100.0}}) {
    const double young = 1e6 * k;
    Trial trial(fmt::format(R"({{"gravity": [9.81, 0, 0], "solver": {{"integrator": "static"}}, "bodies": [{{
        "shape": {{"box": [1.025, 0.1, 0.1]}}, "scale": {}, "spacing": {}, "position": [{}, {}, 0],
        "pins": [{{"max": [{}, 1e9, 1e9]}}], "material": {{"young": {}, "poisson": 0}}}}]}})",
                            k, 0.025 * k, x + 0.5 * k, x, x + 0.01 * k, young));
    EXPECT_NEAR(
        trial.run(1).shift_beyond(x + 0.99 * k).x / (1000 * kGravity * square(1.0125 * k) / (2 * young)), 1,
        0.03)
        << k << " " << x;
  }
}

class Degenerate : public testing::TestWithParam<const char*> {
 protected:
  static Scene on_floor(const std::string& body, const Mesh& mesh = {}) {
    return scene_of(
        fmt::format(R"({{"solver": {{"method": "{}"}}, "colliders": [{{"shape": {{"plane": [0, 1, 0]}}}}],
        "bodies": [{{"position": [0, 0.1, 0], {}}}]}})",
                    GetParam(), body),
        {}, mesh);
  }

  /// It has its mass, falls freely for a tenth of a second, and ends up lying on the floor.
  static void expect_to_land(const Scene& scene, double mass, double height, bool may_curl = false) {
    Trial trial(scene);
    const Body& body = trial.simulation.bodies()[0];
    double total = 0;
    for (int i = 0; i < body.count(); ++i) total += body.mass(i);
    EXPECT_NEAR(total / mass, 1, 0.01);
    EXPECT_NEAR(trial.run(6).velocity().y, -0.1 * kGravity, 1e-3);
    const int calm_frames = may_curl ? 34 : 594;
    EXPECT_NEAR(trial.run(calm_frames).now.stats.totals.dilatation, 1, 0.01);
    EXPECT_NEAR(trial.run(594 - calm_frames).centre().y, height / 2, height / 2);
    // Explicit steps lose little energy, so it may still hop, by under a millimetre.
    EXPECT_LT(length(trial.velocity()), std::sqrt(2 * kGravity * 1e-3));
  }
};

TEST_P(Degenerate, ASingleParticleLands) {
  const Scene scene =
      on_floor(R"("shape": {"box": [0.02, 0.02, 0.02]}, "spacing": 0.02, "material": {"young": 1e4})");
  ASSERT_EQ(Trial(scene).now.stats.particles, 1);
  expect_to_land(scene, 8e-3, 0.011);
}

/// After a few bounces, rounding may make it curl up, and the bonds of a bent thread are stretched.
TEST_P(Degenerate, ASliverLands) {
  expect_to_land(
      on_floor(R"("shape": {"box": [0.2, 1e-4, 1e-3]}, "spacing": 0.02, "material": {"young": 1e4})"), 2e-5,
      0.011, true);
}

TEST_P(Degenerate, NullTrianglesAndDuplicatePointsChangeNothing) {
  const auto spoilt = [](const Mesh& clean) {
    Mesh mesh = joined(clean, clean);
    const int first = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back((mesh.vertices[mesh.triangles[0][0]] + mesh.vertices[mesh.triangles[0][1]]) / 2);
    mesh.triangles.insert(mesh.triangles.end(),
                          {{0, 0, 0}, {0, 1, 1}, {mesh.triangles[0][0], first, mesh.triangles[0][1]}});
    return mesh;
  };
  expect_to_land(
      on_floor(R"("shape": {"mesh": "box"}, "spacing": 0.02, "material": {"young": 1e4, "damping": 20})",
               spoilt(box_mesh({0.06, 0.04, 0.06}))),
      0.144, 0.021);
  if (GetParam() == std::string("mpm")) return;
  expect_to_land(on_floor(R"("type": "cloth", "shape": {"mesh": "sheet"}, "material": {"s0": 1e4})",
                          spoilt(sheet_mesh(0.1, 0.1, 4, 4))),
                 2e-3, 0.002);
}

TEST_P(Degenerate, AnAllPinnedBodyFollowsItsKeys) {
  Trial trial(on_floor(R"("shape": {"box": [0.06, 0.04, 0.04]}, "spacing": 0.02, "material": {"young": 1e4},
      "pins": [{"keys": [{"time": 0.1, "translate": [0.3, 0, 0], "rotate": [0, 90, 0]}]}])"));
  EXPECT_LT(length(trial.run(10).centre() - Vec3d{0.3, 0.1, 0}), 1e-5);
  EXPECT_LT(trial.now.stats.totals.elastic, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Each, Degenerate, testing::ValuesIn(kMethodNames),
                         [](const auto& test) { return test.param; });

/// Were any of these sampled or read before it is refused, it would take all the memory that there is.
TEST(Limits, WhatIsTooLargeIsRefusedUnbuilt) {
  const char* large = R"({"bodies": [{"shape": {"box": [1, 1, 1]}, "particles": 9e6}]})";
  const std::pair<const char*, std::vector<std::string>> cases[] = {
      {R"(bodies.0.copies=[{"count": 100}])", {"bodies[0] (copy 5)", "particles", "limits"}},
      {"bodies.0.horizon=4.5", {"bodies[0]", "bonds", "horizon"}},
      {"bodies.0.sampling=poisson", {"bodies[0]", "limit is 1000000"}},
      {R"(bodies.1={"shape": {"sheet": [9, 9]}, "spacing": 1e-3})", {"bodies[1]", "limit for cloth"}},
      {R"(bodies.0.copies=[{"count": 101}, {"count": 100}])", {"copies[1]", "10000 bodies"}}};
  for (const auto& entry : cases)
    EXPECT_TRUE(refuses([&] { Trial(large, {entry.first}).run(0); }, entry.second)) << entry.first;
  EXPECT_TRUE(refuses(
      [] {
        scene_of(R"({"bodies": [{"shape": {"mesh": "ball"}, "copies": [{"count": 10000}]}]})", {},
                 sphere_mesh(1, 100));
      },
      {"triangles"}));

  std::string keys = "{";
  for (int k = 0; k < 1'000'000; ++k) keys += fmt::format("\"{}\": 0,", k);
  EXPECT_TRUE(refuses([&] { scene_of(keys); }, {"1000 keys"}));

  const TemporaryFolder folder;
  for (const auto& entry : {std::pair{"huge.obj", "2000 MB"}, {"huge.json", "100 MB"}}) {
    write_file(folder / entry.first, "");
    std::filesystem::resize_file(folder / entry.first, 90'000'000'000);
    EXPECT_TRUE(refuses([&] { load_scene(folder / entry.first); }, {entry.first, entry.second}));
  }
}

}  // namespace
}  // namespace sinew
