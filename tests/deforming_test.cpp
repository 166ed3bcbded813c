// Colliders that change shape, the pins that follow them, and the cloth that they trap.
#include "base/process.h"
#include "crossings.h"
#include "geometry/playback.h"
#include "geometry/primitives.h"
#include "io/files.h"
#include "sinew/load.h"

namespace sinew {
namespace {

/// With a clip through `move(vertex, k)` for each of some poses.
template <class Move>
Mesh animated(Mesh mesh, int poses, double fps, Move move) {
  std::vector<std::vector<Vec3d>> all(poses);
  for (int k = 0; k < poses; ++k) {
    for (const Vec3d& vertex : mesh.vertices) all[k].push_back(move(vertex, k));
  }
  mesh.clips = {clip_through(all, fps)};
  return mesh;
}

double top_speed_of(const Trial& trial) {
  double speed = 0;
  for (const BodySnapshot& body : trial.now.bodies) {
    for (const Vec3f& velocity : body.velocities) speed = max(speed, length(as<double>(velocity)));
  }
  return speed;
}

constexpr const char* kOnSlab =
    R"({"bodies": [{"name": "c", "shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [0, 0.0512, 0], "friction": 1}],
    "colliders": [{"name": "slab", "shape": {"mesh": "slab"}, "animation": true, "friction": 1}]})";

TEST(Deforming, FrictionCarriesWhatLiesOnAShearingSlab) {
  const Mesh slab = animated(box_mesh({0.4, 0.1, 0.4}), 61, 60, [](const Vec3d& v, int k) {
    return v + Vec3d{1, 0.5, 0} * ((v.y + 0.05) * square(k / 60.0));
  });
  for (
      const char* body :
      {"fps=60", "fps=10",
       R"(bodies.0={"shape": {"box": [0.1, 0.04, 0.1]}, "spacing": 0.02, "position": [0, 0.07, 0], "friction": 1})"}) {
    Trial trial(scene_of(kOnSlab, {body}, slab));
    const Vec3d start = trial.centre();
    EXPECT_TRUE(never_crosses(trial, static_cast<int>(trial.simulation.scene().fps))) << body;
    EXPECT_LT(length(trial.centre() - start - Vec3d{0.1, 0.05, 0}), 2e-3) << body;
  }
}

TEST(Deforming, ASpikeAtTwentyMetresASecondDoesNotGoThrough) {
  const Mesh ball = animated(sphere_mesh(0.04, 4), 2, 30, [](const Vec3d& v, int k) {
    return v + Vec3d{0, k * max(v.y, 0.0) * 17, 0};
  });
  Trial trial(scene_of(kOnSlab, {"bodies.0.shape.sheet=[0.4,0.4]", "gravity=[0,0,0]"}, ball));
  EXPECT_TRUE(never_crosses(trial, 4));
  EXPECT_GT(std::ranges::max(trial.now.bodies[0].positions, {}, &Vec3d::y).y, 0.7);
}

TEST(Deforming, PinsTurnWithWhatTheyFollow) {
  const auto turned = [](const Vec3d& v, int k) { return rotation_from_degrees({0, 0, 3.0 * k}) * v; };
  const Mesh slab = animated(box_mesh({0.4, 0.1, 0.4}), 31, 60, turned);
  const std::vector<std::string> rigid{"colliders.0.animation=false",
                                       R"(colliders.0.keys=[{"time": 0.5, "rotate": [0, 0, 90]}])"};
  const std::vector<std::string> both{"colliders.0.animation={\"speed\": 0.5}",
                                      R"(colliders.0.keys=[{"time": 0.5, "rotate": [0, 0, 45]}])"};
  for (std::vector<std::string> changes : {{}, rigid, both}) {
    changes.insert(changes.end(),
                   {"bodies.0.position=[0.1,0.08,0]", R"(bodies.0.pins=[{"follow": "slab"}])"});
    Trial trial(scene_of(kOnSlab, changes, slab));
    trial.run(30);
    for (int i = 0; i < trial.simulation.bodies()[0].count(); ++i)
      EXPECT_LT(length(trial.now.bodies[0].positions[i] -
                       turned(trial.simulation.bodies()[0].rest_position(i), 30)),
                1e-5)
          << changes[0];
  }
}

TEST(Deforming, ALoopNeverJumpsAndAStrideGoesOn) {
  const Clip grows =
      animated(box_mesh({1, 1, 1}), 2, 1, [](const Vec3d& v, int k) { return v * (1.0 + k); }).clips[0];
  const Clip looped = Playback{.loops = true}.of(grows);
  for (int k = 0; k < 300; ++k)
    EXPECT_LT(length(looped.vertices_at(0.01 * k)[0] - looped.vertices_at(0.01 * (k + 1))[0]), 0.04);
  EXPECT_EQ(looped.vertices_at(2.5), grows.vertices_at(0.5));
  const Clip strides = animated(box_mesh({1, 1, 1}), 2, 1, [](const Vec3d& v, int k) {
                         return v + Vec3d{2.0 * k, 0, 0};
                       }).clips[0];
  EXPECT_NEAR((Playback{1, 2, true}.of(strides).vertices_at(3.25)[0] - strides.vertices_at(0)[0]).x, 9, 1e-9);
}

/// Two balls of one mesh go 3 cm into each other, slide, and part, with layers of cloth between them.
Scene armpit(int layers) {
  const Mesh ball = sphere_mesh(0.08, 6);
  const Mesh both =
      animated(joined(joined({}, ball, {0, 0, -0.11}), ball, {0, 0, 0.11}), 4, 3, [](const Vec3d& v, int k) {
        return v + Vec3d{k > 1 && v.z > 0 ? 0.03 : 0, 0, k == 1 || k == 2 ? copysign(0.045, -v.z) : 0};
      });
  return scene_of(
      R"({"bodies": [{"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.02, "rotate": [90, 0, 0], "position": [0, 0, 0.002], "pins": [{"min": [-9, 0.149, -9]}]}],
      "colliders": [{"shape": {"mesh": "balls"}, "animation": true}]})",
      {fmt::format(R"(bodies.0.copies=[{{"count": {}, "translate": [0, 0, 0.006]}}])", layers)}, both);
}

TEST(Trapped, PinchedClothStaysCalmAndComesFree) {
  for (const int layers : {1, 2}) {
    Trial trial(armpit(layers));
    int most_trapped = 0;
    for (int frame = 0; frame < 70; ++frame) {
      const StepReport& report = trial.run(1).now.stats.solver;
      most_trapped = max(most_trapped, report.trapped);
      ASSERT_LT(report.steps, 40) << frame;
      ASSERT_LT(top_speed_of(trial), 3) << frame;
      Mesh cloth;
      for (int b = 0; b < layers; ++b)
        cloth = joined(cloth, {trial.now.bodies[b].positions, trial.simulation.bodies()[b].shell.triangles});
      ASSERT_EQ(report.trapped > 0 ? count_crossings(cloth) : count_crossings(trial), 0) << frame;
    }
    EXPECT_GT(most_trapped, 5);
    EXPECT_EQ(trial.now.stats.solver.trapped, 0);
  }
}

TEST(Trapped, ACheckpointInAPinchChangesNoBit) {
  Trial whole(armpit(1));
  Trial resumed(armpit(1));
  ASSERT_GT(whole.run(25).now.stats.solver.trapped, 0);
  const auto bookmark = whole.simulation.bookmark();
  resumed.simulation.restore(whole.simulation.checkpoint());
  const Checkpoint expected = whole.run(10).simulation.checkpoint();
  whole.simulation.go_back_to(*bookmark);
  for (Trial* trial : {&resumed, &whole}) {
    Checkpoint got = trial->run(10).simulation.checkpoint();
    for (const auto& [name, bytes] : expected) EXPECT_TRUE(got[name] == bytes) << name;
  }
}

TEST(Trapped, ClothThatStartsALittleInsideIsEasedOut) {
  Trial trial(scene_of(kOnSlab,
                       {"colliders.0.animation=null", "gravity=[0,0,0]", "bodies.0.shape.sheet=[0.2,0.2]",
                        "bodies.0.position=[0,0.09,0]"},
                       sphere_mesh(0.1, 8)));
  ASSERT_GT(count_crossings(trial), 0);
  for (int frame = 0; frame < 20; ++frame) ASSERT_LT(top_speed_of(trial.run(1)), 0.6) << frame;
  EXPECT_EQ(trial.now.stats.solver.trapped, 0);
  EXPECT_TRUE(never_crosses(trial, 5));
  EXPECT_GT(trial.centre().y, 0.09);
}

TEST(Trapped, ClothInAClosedMeshStaysInIt) {
  for (const char* size : {"[0.1,0.1]", "[0.41,0.1]"}) {
    Trial trial(scene_of(kOnSlab,
                         {"colliders.0.animation=null", fmt::format("bodies.0.shape.sheet={}", size)},
                         box_mesh({0.4, 0.4, 0.4})));
    EXPECT_EQ(count_crossings(trial.run(40)), 0) << size;
    EXPECT_GT(trial.centre().y, -0.2) << size;  // It is still bouncing on the bottom.
    EXPECT_LT(trial.centre().y, 0) << size;
  }
}

TEST(Trapped, TheDressIsSewnOnAndWalksWithNothingThroughIt) {
  Trial trial(load_scene(SINEW_SOURCE_DIR "/scenes/dress.json"));
  for (int frame = 0; frame < 150; frame += 15) ASSERT_EQ(count_crossings(trial.run(15)), 0) << frame;
  EXPECT_NEAR(trial.centre().y, 0.87, 0.07);
  EXPECT_GT(trial.centre().z, 0.3);
}

TEST(Sequence, GoesInStraightLinesAndNamesItsMistakes) {
  const TemporaryFolder folder;
  // The quad is cut along one diagonal or the other, as its third corner moves in.
  const auto write = [&](const char* name, double corner, const char* face = "1 2 3 4") {
    write_file(folder / name,
               fmt::format("v 0 0 0\nv 1 0 0\nv {0} 0 {0}\nv 0 0 1\nv 9 9 9\nf {1}\n", corner, face));
  };
  write_file(
      folder / "s.json",
      R"({"bodies": [{"shape": {"sphere": 1}}], "colliders": [{"shape": {"sequence": "q_##.obj", "fps": 2}, "scale": 2}]})");
  const auto load = [&] { return load_scene(folder / "s.json"); };
  EXPECT_TRUE(refuses(load, {"colliders[0].shape.sequence", "q_00.obj"}));
  write("q_99.obj", 3);
  write("q_101.obj", 1);
  EXPECT_TRUE(refuses(load, {"q_100.obj is missing"}));
  write("q_100.obj", 0.2, "1 2 3");
  EXPECT_TRUE(refuses(load, {"q_100.obj", "topology"}));
  write("q_100.obj", 0.2, "1 2 3 5");
  EXPECT_TRUE(refuses(load, {"q_100.obj", "topology"}));
  write("q_100.obj", 0.2);
  const Clip clip = load().colliders[0].animation.value_or(Clip{});
  EXPECT_NEAR(clip.vertices_at(0.25)[2].x, 3.2, 1e-12);
  EXPECT_NEAR(clip.vertices_at(7)[2].x, 2, 1e-12);
}

}  // namespace
}  // namespace sinew
