// The viewer's edits, undo and timeline, with no window.
#include "base/process.h"
#include "io/files.h"
#include "support.h"
#include "viewer/session/edits.h"

namespace sinew {
namespace {

constexpr const char* kEditedScene = R"({"fps": 200, "gravity": [0, 0, 0],
    "bodies": [{"shape": {"sphere": 0.03}, "spacing": 0.02, "position": [-1, 0, 0], "velocity": [0, 0, 1]},
               {"shape": {"box": [0.2, 0.04, 0.04]}, "spacing": 0.02, "position": [0.1, 0.2, 0.3], "rotate": [0, 0, 20],
                "pins": [{"max": [0.04, 9, 9]}], "regions": [{"min": [0.15, -9, -9], "material": {"young": 2e5}}]},
               {"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02, "position": [1, 0, 0], "copies": [{"count": 2, "translate": [1, 0, 0]}],
                "pins": [{}, {"min": [1.04, -9, -9], "follow": "collider1"}]}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}, "position": [0, -5, 0]}, {"shape": {"sphere": 0.1}, "position": [0, -2, 0]}]})";

constexpr Object kEditedBall{Object::Kind::body, 0}, kEditedBar{Object::Kind::body, 1};

class Editing : public testing::Test {
 protected:
  static Target slowly(const Scene& /*scene*/) { return Target::scalar; }

  std::unique_ptr<Loaded> first_scene() const {
    setenv("XDG_STATE_HOME", (folder / "state").c_str(), 1);
    write_file(folder / "scene.json", kEditedScene);
    return std::make_unique<Loaded>(SceneFile::open(folder / "scene.json"), slowly, 1);
  }

  /// Waits for any load. Returns whether the scene has started again.
  bool settle() {
    bool has_restarted = false;
    while (editor.is_loading()) editor.update([&] { has_restarted = true; });
    editor.end_gesture();
    return has_restarted;
  }

  bool restarts(const Edit& edit) {
    EXPECT_TRUE(editor.apply(edit)) << editor.notices.error;
    return settle();
  }

  PhysicsThread::Frame seek(int frame) {
    PhysicsThread& physics = editor.session().physics;
    physics.seek(frame);
    while (physics.status().goal) std::this_thread::yield();
    EXPECT_EQ(physics.status().latest->stats.frame, frame);
    return physics.status().latest;
  }

  const Body& body(int b) { return editor.session().bodies()[b]; }
  std::vector<int> held(int b, int pin) {
    return body(b).particles_in(body(b).pins.at(pin).box, body(b).pins[pin].stencil);
  }

  const TemporaryFolder folder;
  Editor editor{first_scene(), Loader(slowly, 1), {}, true};
};

TEST(Degrees, GiveBackTheirRotation) {
  Random random(5);
  for (int k = 0; k < 100; ++k) {
    const Mat3d rotation = rotation_from_degrees({random.number(-180, 180),
                                                  k % 4 == 0 ? 45.0 * (k % 8 - 2) : random.number(-180, 180),
                                                  random.number(-180, 180)});
    EXPECT_LT(norm(rotation_from_degrees(degrees_of(rotation)) - rotation), 1e-7);
  }
}

TEST_F(Editing, GravityChangesAsItRunsAndIsUndone) {
  seek(10);
  EXPECT_FALSE(restarts({"gravity", {"gravity=[0, -4, 0]"}}));
  EXPECT_NEAR(seek(30)->bodies[0].velocities[0].y, -4 * 0.1, 0.01);
  editor.undo();
  EXPECT_FALSE(settle());
  EXPECT_NEAR(seek(50)->bodies[0].velocities[0].y, -4 * 0.1, 0.01);
  EXPECT_FALSE(editor.has_unsaved_edits());
}

TEST_F(Editing, OneGestureIsOneStep) {
  for (const double young : {2e4, 3e4, 4e4})
    editor.apply(setting_material(editor.scene(), kEditedBall, 0, {.young = young}));
  EXPECT_FALSE(settle());
  EXPECT_TRUE(restarts({"resolution", {"bodies.0.spacing=0.015"}}));
  editor.undo();
  EXPECT_TRUE(settle());
  EXPECT_EQ(body(0).material.young, 4e4);
  editor.undo();
  EXPECT_EQ(body(0).material.young, 1e5);
  EXPECT_EQ(editor.undo_label(), "");
  editor.redo();
  editor.redo();
  settle();
  EXPECT_EQ(body(0).spacing, 0.015);
  EXPECT_TRUE(editor.has_unsaved_edits());
}

TEST_F(Editing, ABadEditChangesNothing) {
  EXPECT_FALSE(editor.apply({"", {"bodies.0.material.young=-1"}}));
  EXPECT_NE(editor.notices.error.find("young"), std::string::npos);
  EXPECT_FALSE(restarts({"", {"bodies.0.spacing=1e-5"}}));
  EXPECT_NE(editor.notices.error.find("spacing"), std::string::npos);
  EXPECT_EQ(editor.scene().bodies[0].spacing, 0.02);
  EXPECT_EQ(editor.undo_label(), "");
  EXPECT_FALSE(editor.has_unsaved_edits());
}

TEST_F(Editing, PinsAndRegionsGoWithTheirBody) {
  Random random(2);
  restarts(painting_pins(editor.session(), 1, {body(1).rest_position(body(1).count() - 1), 0.025}));
  const Body before = body(1);
  const std::array pins{held(1, 0), held(1, 1)};
  std::vector<Vec3d> expected = before.start_positions();
  for (int round = 0; round < 3; ++round) {
    const Placement placement{random.vector(), Vec3d::all(random.number(0.5, 2)), random.rotation(),
                              random.vector()};
    for (Vec3d& point : expected)
      point =
          placement.pivot + placement.turn * (point - placement.pivot) * placement.scale.x + placement.move;
    EXPECT_TRUE(restarts(placing(editor, kEditedBar, placement)));
    ASSERT_EQ(body(1).count(), before.count());
    EXPECT_EQ((std::array{held(1, 0), held(1, 1)}), pins);
    for (int i = 0; i < before.count(); ++i) {
      EXPECT_LT(length(body(1).rest_position(i) - expected[i]), 1e-5);
      EXPECT_EQ(body(1).region_of(i), before.region_of(i));
    }
  }
}

TEST_F(Editing, TheBrushAddsAndErases) {
  const Dab dab{body(3).rest_position(14), 0.021, true};
  EXPECT_FALSE(restarts(painting_pins(editor.session(), 3, dab)));
  for (const int copy : {2, 3}) EXPECT_EQ(held(copy, 0).size(), 36 - 5);
  EXPECT_TRUE(restarts(painting_region(editor.session(), 3, 0, std::array{Dab{dab.centre, 0.03}, dab})));
  int painted = 0;
  for (int i = 0; i < body(3).count(); ++i) painted += body(3).region_of(i);
  EXPECT_EQ(painted, 9 - 5);
}

TEST_F(Editing, RemovingLeavesTheOthersAsTheyWere) {
  const Scene before = editor.scene();
  restarts(removing(editor, kEditedBall));
  restarts(removing(editor, {Object::Kind::collider, 0}));
  for (int b = 0; b < 3; ++b) {
    EXPECT_EQ(body(b).name, before.bodies[b + 1].name);
    EXPECT_EQ(body(b).color, before.bodies[b + 1].color);
  }
  restarts(renaming(editor, {Object::Kind::collider, 0}, "a \"ball\"=1.2"));
  EXPECT_EQ(body(1).pins[1].follow, 0);
}

TEST_F(Editing, LoadingAgainCanBeUndone) {
  restarts({"friction", {"bodies.0.friction=0.9"}});
  editor.reload();
  EXPECT_TRUE(settle());
  EXPECT_EQ(body(0).friction, 0.3);
  editor.undo();
  ASSERT_TRUE(editor.save(folder / "saved.json", ""));
  EXPECT_EQ(SceneFile::open(folder / "saved.json").parse().bodies[0].friction, 0.9);
}

TEST_F(Editing, UndoKeepsAMeshThatHasChangedOnDisk) {
  const auto write_triangle = [&](double side) {
    write_file(folder / "m.obj", fmt::format("v 0 0 0\nv {0} 0 0\nv 0 0 {0}\nf 1 2 3\n", side));
  };
  write_triangle(1);
  restarts(adding(editor.scene(), Object::Kind::collider, "m",
                  R"("shape": {"mesh": "m.obj"}, "position": [0, 3, 0])"));
  ASSERT_TRUE(editor.save(folder / "saved.json", ""));
  editor.make_home(folder / "saved.json");
  write_triangle(2);
  editor.reload();
  settle();
  editor.undo();
  settle();
  EXPECT_EQ(editor.session().scene().colliders.at(2).shape.mesh.area(), 2);
}

TEST_F(Editing, TheTimelineReachesEveryFrame) {
  for (const int frame : {40, 7, 40, 39, 0, 23, 45, 400, 3, 400}) {
    const Vec3d way = seek(frame)->bodies[0].positions[0] - body(0).rest_position(0);
    EXPECT_NEAR(way.z, frame / 200.0, 1e-4);
  }
}

TEST(LiveFriction, StopsASlidingBlockAsCoulombSays) {
  for (const char* floor : {R"({"plane": [0, 1, 0]})", R"({"sheet": [2, 2]})"}) {
    Trial trial(
        R"({"colliders": [{"friction": 0}], "bodies": [{"shape": {"box": [0.08, 0.02, 0.08]}, "spacing": 0.01,
        "position": [-0.5, 0.0101, 0], "velocity": [1, 0, 0], "friction": 0, "material": {"young": 1e6, "damping": 30}}]})",
        {fmt::format("colliders.0.shape={}", floor)});
    EXPECT_NEAR(trial.run(12).velocity().x, 1, 0.01);
    trial.simulation.set_friction(0, 0.1);
    trial.simulation.set_collider_friction(0, 0.4);
    EXPECT_NEAR(trial.run(12).velocity().x, 1 - 0.2 * kGravity * 0.2, 0.03) << floor;
  }
}

}  // namespace
}  // namespace sinew
