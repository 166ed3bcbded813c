// What the viewer's threads hand to each other, with this thread as the window's. scripts/sanitize runs it
// under ThreadSanitizer.
#include "base/process.h"
#include "io/files.h"
#include "support.h"
#include "viewer/session/edits.h"
#include "viewer/session/recorder.h"

namespace sinew {
namespace {

constexpr const char* kHandedBlock = R"({"fps": 1000, "colliders": [{"shape": {"plane": [0, 1, 0]}}],
    "bodies": [{"name": "b", "shape": {"box": [0.08, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 0.021, 0]}]})";

template <class Test>
bool comes_true(Test test) {
  for (const Stopwatch watch; watch.seconds() < 100; std::this_thread::yield()) {
    if (test()) return true;
  }
  return false;
}

Target on_scalar(const Scene& /*scene*/) { return Target::scalar; }

class HandOver : public testing::Test {
 protected:
  HandOver() {
    write_file(folder / "scene.json", kHandedBlock);
    setenv("XDG_STATE_HOME", (folder / "state").c_str(), 1);
  }

  std::unique_ptr<Loaded> load() const {
    return std::make_unique<Loaded>(SceneFile::open(folder / "scene.json"), on_scalar, 1);
  }

  const TemporaryFolder folder;
};

TEST_F(HandOver, CommandsArriveInOrderWhileItRuns) {
  Editor editor(load(), Loader(on_scalar, 1), {}, false);
  PhysicsThread& physics = editor.session().physics;
  const Object block{Object::Kind::body, 0};
  Random random(3);
  std::vector<int> sent, arrived;
  for (int k = 0; k < 60; ++k) {
    ASSERT_TRUE(editor.apply(setting_material(editor.scene(), block, 0, {.young = random.number(1e4, 1e5)})));
    physics.send([&arrived, k](Simulation&) { arrived.push_back(k); });
    sent.push_back(k);
    physics.time_kernels(k % 2 == 0);
    const Body& body = editor.session().bodies()[0];
    if (k % 7 == 0)
      editor.apply(painting_pins(editor.session(), 0, {body.rest_position(0), 0.03, k % 2 == 1}));
    if (k == 20)
      physics.change_state([](Simulation& simulation) { simulation.cut(knife({0.003, 0, 0}, {1, 0, 0})); });
    if (k == 30) editor.apply({"", {"solver.method=xpbd"}});
    if (k == 40) physics.seek(2);
    if (k == 50) physics.reset();
    physics.set_paused(false);
    const PhysicsThread::Frame before = physics.status().latest;
    ASSERT_TRUE(comes_true([&] { return physics.status().latest != before; })) << physics.status().failure;
    EXPECT_LT(length(physics.status().latest->bodies[0].positions[0]), 1);
  }
  std::promise<void> done;
  physics.send([&](Simulation&) { done.set_value(); });
  done.get_future().wait();
  EXPECT_EQ(arrived, sent);
}

TEST_F(HandOver, APausedFrameGetsWhatIsNewlyWanted) {
  Session session(load(), true);
  const auto body = [&] { return session.physics.status().latest->bodies[0]; };
  session.physics.want({});
  ASSERT_TRUE(comes_true([&] { return body().stresses.empty(); }));
  session.physics.want({.stresses = true});
  ASSERT_TRUE(comes_true([&] { return !body().stresses.empty(); }));
  EXPECT_TRUE(body().velocities.empty());
  EXPECT_FALSE(body().surface.empty());
}

TEST_F(HandOver, ARecordingMissesNoFrame) {
  Session session(load(), true);
  session.physics.want({});
  Recorder recorder(session, folder / "out", {.csv = true, .obj = true}, {});
  session.physics.set_paused(false);
  ASSERT_TRUE(comes_true([&] {
    recorder.update({{0, 0, 1}, {}}, 1);
    return session.physics.status().latest->stats.frame >= 30;
  }));
  recorder.finish();
  for (int frame = 0; frame <= 30; ++frame)
    EXPECT_TRUE(std::filesystem::exists(recorder.folder() / numbered("b", frame, "obj"))) << frame;
}

TEST_F(HandOver, ASceneLoadsWhileAnotherRuns) {
  auto session = std::make_unique<Session>(load(), false);
  Loader loader(on_scalar, 1);
  for (int cells = 2; cells < 5; ++cells) {
    SceneFile file = session->file();
    file.change({fmt::format("bodies.0.spacing={}", 0.04 / cells)});
    loader.rebuild(file);
    Loader::Result result;
    ASSERT_TRUE(comes_true([&] { return (result = loader.poll()).loaded != nullptr; }));
    session = std::make_unique<Session>(std::move(result.loaded), false);
    EXPECT_EQ(session->physics.status().latest->stats.particles, 2 * cells * cells * cells);
  }
}

}  // namespace
}  // namespace sinew
