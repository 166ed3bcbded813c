#include <set>

#include "contact/broad_phase.h"
#include "geometry/primitives.h"
#include "scene/assemble.h"
#include "support.h"

namespace sinew {
namespace {

void cover(BroadPhase& broad_phase, double begin, double end) {
  broad_phase.check(begin, end);
  do {
    broad_phase.tally().request();
  } while (broad_phase.mend());
}

PairVertices<double> random_pair(Random& random) {
  return {{random.vector(), random.vector(), random.vector(), random.vector()}};
}

TEST(Pair, NoTwoPointsOfTwoEdgesAreNearerThanTheNearest) {
  Random random(9);
  for (int trial = 0; trial < 300; ++trial) {
    PairVertices<double> pair = random_pair(random);
    Vec3d* x = pair.at;
    if (trial % 3 == 0) x[3] = x[2] + (x[1] - x[0]) * random.number() + random.vector(trial % 2 * 1e-7);
    double sampled = 9;
    for (int k = 0; k <= 500; ++k) {
      const Vec3d point = x[0] + (x[1] - x[0]) * (k / 500.0);
      sampled = min(sampled, length(x[2] + (x[3] - x[2]) * nearest_on_segment(point, x[2], x[3]) - point));
    }
    EXPECT_NEAR(ClosestPoints<double>::of(pair, true).distance, sampled - 0.002, 0.002 + 1e-6);
  }
}

/// Returns the most pairs that were listed for each point and edge.
double compare_with_brute_force(Target target, float thickness) {
  Device device(target, 1);
  const World world(device, assemble_model(scene_of(
                                R"({"bodies": [{"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.05,
      "copies": [{"count": 2, "translate": [0, 0.03, 0], "rotate": [5, 30, 0]}]}]})",
                                {fmt::format("bodies.0.thickness={}", thickness)})));
  Storage storage(device);
  Random random(12);
  auto moves =
      world.per_particle<Vec3f>([&](const LiveBody&, int) { return as<float>(random.vector(0.04)); });
  auto starts = world.per_particle<Vec3f>(
      [](const LiveBody& body, int i) { return as<float>(body.rest.rest_position(i)); });
  const State state = world.initial_state(storage);
  const auto move = storage.records(moves);
  BroadPhase broad_phase(world, state, move);

  std::set<std::set<int>> listed;
  int close = 0;
  const auto check = [&](const std::array<int, 4>& vertices, bool are_edges) {
    const std::set<int> key(vertices.begin(), vertices.end());
    for (int step = 0; step <= 20 && key.size() == 4; ++step) {
      PairVertices<float> pair{};
      for (int k = 0; k < 4; ++k)
        pair.at[k] = starts[vertices[k]] + moves[vertices[k]] * (static_cast<float>(step) / 20);
      if (ClosestPoints<float>::of(pair, are_edges).distance > 2 * thickness) continue;
      ++close;
      EXPECT_TRUE(listed.contains(key));
      return;
    }
  };
  const Primitives all(world);
  int most = 0;
  // After the first step a few particles swerve, and only their pairs are searched for again.
  for (int step = 0; step < 6; ++step) {
    upload(device, state.position, starts);
    upload(device, move, moves);
    cover(broad_phase, step, step + 1);
    const PairList& pairs = broad_phase.pairs();
    most = max(most, pairs.count);
    listed.clear();
    for (int p = 0; p < pairs.count; ++p)
      listed.insert({pairs.vertices[0][p], pairs.vertices[1][p], pairs.vertices[2][p], pairs.vertices[3][p]});
    close = 0;
    for (const Primitive& p : all.points) {
      for (const Primitive& t : all.triangles) check({p[0], t[0], t[1], t[2]}, false);
    }
    for (const Primitive& e : all.edges) {
      for (const Primitive& f : all.edges) check({e[0], e[1], f[0], f[1]}, true);
    }
    EXPECT_GT(close, 300);
    for (size_t i = 0; i < starts.size(); ++i) starts[i] += moves[i];
    for (int k = 0; k < 5; ++k) moves[static_cast<int>(random.number(0, 49))] = as<float>(random.vector(0.2));
  }
  return most / static_cast<double>(all.points.size() + all.edges.size());
}

TEST(Pair, BroadPhaseListsAllThatBruteForceFinds) {
  for (const Target target : available_targets()) {
    if (target != Target::cuda) compare_with_brute_force(target, 0.0075F);
  }
}

TEST(Pair, BroadPhaseMissesNothingWhenItsPoolRunsOut) {
  // At first there are two blocks for each owner.
  EXPECT_GT(compare_with_brute_force(choose_target(Backend::cpu), 0.04F), 3 * FindPool::Block::kRoom);
}

TEST(Pair, JoltInAHalvedStepListsNothingFarAway) {
  Device device(Target::scalar, 1);
  const World world(device, assemble_model(scene_of(R"({"bodies": [
      {"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.05, "self_contact": false},
      {"shape": {"sheet": [0.3, 0.3]}, "spacing": 0.05, "self_contact": false, "position": [0, 1, 0]}]})")));
  Storage storage(device);
  std::vector<Vec3f> moves(world.particles().count);
  const auto move = storage.records(moves);
  BroadPhase broad_phase(world, world.initial_state(storage), move);
  cover(broad_phase, 0, 1);

  moves[24] = {0, 0.05F, 0};
  upload(device, move, moves);
  cover(broad_phase, 1, 1 + 1.0 / 256);
  EXPECT_EQ(broad_phase.pairs().count, 0);

  moves[24] = {0, 2, 0};
  upload(device, move, moves);
  cover(broad_phase, 1, 1 + 1.0 / 256);
  EXPECT_GT(broad_phase.pairs().count, 0);
}

TEST(Pair, FrictionSticksAndSlidesAsCoulombSays) {
  const char* block =
      R"({"shape": {"box": [0.1, 0.025, 0.1]}, "spacing": 0.0125, "position": [0, 0.014, 0], "friction": 0.5, "material": {"young": 1e6, "damping": 5}})";
  const char* patch =
      R"({"shape": {"sheet": [0.1, 0.1]}, "spacing": 0.025, "position": [0, 0.002, 0], "friction": 0.5})";
  for (const char* body : {block, patch}) {
    for (const double degrees : {20, 35}) {
      const Vec3d gravity = rotation_from_degrees({0, 0, degrees}) * Vec3d{0, -kGravity, 0};
      Trial trial(fmt::format(R"({{"gravity": [{}, {}, 0], "bodies": [{},
          {{"shape": {{"sheet": [1.2, 0.2]}}, "spacing": 0.05, "position": [0.5, 0, 0], "friction": 0.5, "pins": [{{}}]}}]}})",
                              gravity.x, gravity.y, body));
      const double early = trial.run(30).velocity().x;  // It has stopped bouncing by then.
      const double start = trial.centre().x;
      EXPECT_NEAR((trial.run(30).velocity().x - early) / 0.5, max(gravity.x + 0.5 * gravity.y, 0.0), 0.1)
          << body;
      EXPECT_TRUE(degrees > 30 || abs(trial.centre().x - start) < 1e-4) << body;
    }
  }
}

TEST(Pair, FeatherDoesNotStopABrick) {
  Trial trial(R"({"gravity": [0, 0, 0], "bodies": [
      {"shape": {"sphere": 0.05}, "spacing": 0.0125, "velocity": [2, 0, 0], "material": {"young": 1e6, "density": 5000}},
      {"shape": {"sphere": 0.05}, "spacing": 0.0125, "position": [0.15, 0, 0], "material": {"young": 1e5, "density": 50}}]})");
  trial.run(10);
  // Between a perfectly inelastic collision and a perfectly elastic one.
  EXPECT_NEAR(trial.velocity(0).x, 2 * (1 - 1.5 / 101), 2 * 0.6 / 101);
  EXPECT_GT(trial.centre(1).x - trial.centre(0).x, 0.09);
}

TEST(Pair, SolidRestsOnItself) {
  // The upper jaw of a soft clamp sags onto the lower, which is held.
  const Mesh jaw = box_mesh({0.4, 0.04, 0.06});
  const Mesh clamp = joined(joined(jaw, jaw, {0, 0.14, 0}), box_mesh({0.04, 0.16, 0.059}), {-0.179, 0.07, 0});
  for (const bool touches : {true, false}) {
    Trial trial(scene_of(
        R"({"bodies": [{"shape": {"mesh": "clamp"}, "spacing": 0.02, "material": {"young": 1e5, "damping": 10},
        "pins": [{"max": [9, 0.02, 9]}, {"max": [-0.16, 9, 9]}]}]})",
        {fmt::format("bodies.0.self_contact={}", touches)}, clamp));
    trial.run(60);
    const double tip = trial
                           .mean(
                               0, [&](int i) { return trial.now.bodies[0].positions[i]; },
                               [](const Vec3d& rest) { return rest.x > 0.18 && rest.y > 0.1; })
                           .y;
    EXPECT_TRUE(touches ? abs(tip - 0.04) < 0.01 : tip < 0) << tip;
  }
}

constexpr const char* kTwoSheets =
    R"({"gravity": [0, 0, 0], "bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "thickness": 0.004},
    {"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "thickness": 0.004, "position": [0, 0.0002, 0], "rotate": [0, 20, 0]}]})";

TEST(Pair, SheetsThatStartTooClosePartGently) {
  Trial trial(kTwoSheets);
  for (int frame = 0; frame < 60; ++frame) ASSERT_LT(length(trial.run(1).velocity(1)), 0.1);
  EXPECT_GT(trial.centre(1).y - trial.centre(0).y, 0.004);
}

TEST(Pair, SheetsThatStartCrossedAreWarnedOfAndRun) {
  Trial trial(kTwoSheets, {"bodies.1.rotate=[0,20,40]"});
  ASSERT_EQ(trial.simulation.warnings().size(), 1);
  EXPECT_NE(trial.simulation.warnings()[0].find("bodies[0]: starts intersecting bodies[1]"),
            std::string::npos);
  EXPECT_LT(trial.run(30).now.stats.totals.kinetic, 0.008 * square(0.2));
}

}  // namespace
}  // namespace sinew
