// The kernel that ships, in single precision on each target, against a slow search in double precision.
#include "contact/guard_kernels.h"
#include "support.h"

namespace sinew {
namespace {

struct MovingPair {
  PairVertices<double> start, move;
  bool are_edges;

  double distance_at(double time) const {
    return ClosestPoints<double>::of(start.moved(move, time), are_edges).distance;
  }

  /// Whether the sides come within `level` before a time. It steps no farther than they could close in, so it
  /// misses nothing.
  bool comes_within(double level, double until) const {
    double speed = 0;
    for (const Vec3d& vertex : move.at) speed = max(speed, 2 * length(vertex));
    for (double time = 0; time <= until;) {
      const double distance = distance_at(time);
      if (distance < level) return true;
      time += (distance - 0.9 * level) / speed;
    }
    return false;
  }
};

/// A third have edges that are nearly parallel, or a triangle that is nearly a line. Moves are exact in
/// single precision.
MovingPair random_moving_pair(Random& random, int number, double size, const Vec3d& origin) {
  MovingPair pair{.are_edges = number % 2 == 0};
  Vec3d* x = pair.start.at;
  for (int k = 0; k < 4; ++k) {
    x[k] = origin + random.vector(size);
    pair.move.at[k] = as<double>(as<float>(random.vector(size)));
  }
  if (number % 3 == 0)
    x[3] = x[2] + (x[1] - x[pair.are_edges ? 0 : 2]) * random.number() + random.vector(1e-4 * size);
  return pair;
}

/// Runs ExaminePairs, with four particles of its own for each pair.
std::vector<float> times_of_impact(Target target, const std::vector<MovingPair>& pairs,
                                   float activation_distance) {
  std::vector<Vec3f> high, low, moves;
  std::vector<SeparatingPlane<float>> separating_planes;
  std::array<std::vector<int>, 4> vertices;
  for (const MovingPair& pair : pairs) {
    separating_planes.push_back({{}, pair.are_edges ? 1.0F : 0.0F});
    for (int k = 0; k < 4; ++k) {
      vertices[k].push_back(static_cast<int>(high.size()));
      high.push_back(as<float>(pair.start.at[k]));
      moves.push_back(as<float>(pair.move.at[k]));
    }
  }
  for (size_t i = 0; i < high.size(); ++i)
    low.push_back(as<float>(pairs[i / 4].start.at[i % 4] - as<double>(high[i])));

  Device device(target, 1);
  Storage storage(device);
  const int count = static_cast<int>(pairs.size());
  ExamineFields kernel{};
  kernel.state.position = storage.records(high);
  kernel.state.position_low = storage.records(low);
  kernel.move = storage.records(moves);
  kernel.contact_sizes =
      storage.records(std::vector(high.size(), ContactSize<float>{.radius = activation_distance / 2,
                                                                  .self_reach = activation_distance,
                                                                  .has_shell = 1}));
  kernel.is_free = storage.field(std::vector<float>(high.size(), 1));
  kernel.pairs = {
      {count}, nullptr, storage.records(separating_planes), storage.records<PairMemory<float>>(count)};
  for (int k = 0; k < 4; ++k) kernel.pairs.vertices[k] = storage.array(vertices[k]);
  kernel.findings.allocate(storage, count);
  kernel.tally = storage.array<PairCounts>(1);
  reduce(device, count, ExaminePairs{kernel});
  return download(device, kernel.findings.safe_time, count);
}

TEST(CollisionDetection, NeverMissesACloseCallInSinglePrecision) {
  Random random(10);
  for (const auto& [size, distance] : {std::pair{1.0, 0.0}, {0.01, 100.0}, {1e-5, 0.01}}) {
    SCOPED_TRACE(fmt::format("pairs of {} m, {} m from the origin", size, distance));
    const double activation_distance = 0.02 * size;  // The least that cloth ever has.
    const double gap = guard::kWantedGap * activation_distance;
    std::vector<MovingPair> pairs;
    for (int number = 0; pairs.size() < 4096; ++number) {
      const MovingPair pair = random_moving_pair(random, number, size, Vec3d::all(distance));
      if (pair.distance_at(0) > 2 * activation_distance) pairs.push_back(pair);
    }
    for (const Target target : available_targets()) {
      const std::vector<float> times =
          times_of_impact(target, pairs, static_cast<float>(activation_distance));
      int hits = 0;
      int false_alarms = 0;
      for (size_t p = 0; p < pairs.size(); ++p) {
        ASSERT_FALSE(pairs[p].comes_within(0.99 * gap, min(times[p], 1)))
            << name_of(target) << ", pair " << p;
        hits += times[p] <= 1 ? 1 : 0;
        false_alarms += times[p] <= 1 && !pairs[p].comes_within(2 * gap, 1) ? 1 : 0;
      }
      EXPECT_GT(hits, 100) << name_of(target);
      EXPECT_LT(false_alarms, hits / 20) << name_of(target);
    }
  }
}

/// A point over a large triangle, or a short edge over a long one, at a height that it keeps as it slides.
MovingPair sliding_over_long_side(Random& random, int number, double size, double height) {
  MovingPair pair{.are_edges = number % 2 == 0};
  const Vec3d centre{random.number() * 0.2 * size, height, 0};
  const Vec3d half = pair.are_edges ? Vec3d{0.01 * random.number(), 0, 0.01} : Vec3d{};
  pair.start = {
      {centre - half, pair.are_edges ? centre + half : Vec3d{0, 0, size}, {-size, 0, 0}, {size, 0, 0}}};
  if (number % 4 == 1) pair.start.at[0].z = 0.3 * size;
  const Mat3d rotation = random.rotation();
  for (Vec3d& vertex : pair.start.at) vertex = rotation * (vertex - centre);
  pair.move.at[0] = as<double>(as<float>(rotation * Vec3d{0.002, 0, 0.001}));
  if (pair.are_edges) pair.move.at[1] = pair.move.at[0];
  if (number % 4 == 2) {
    for (PairVertices<double>* vertices : {&pair.start, &pair.move})
      std::rotate(vertices->at, vertices->at + 2, vertices->at + 4);
  }
  return pair;
}

TEST(CollisionDetection, LongSideGivesNoFalseAlarm) {
  Random random(11);
  for (const double size : {0.1, 1.0, 10.0}) {
    std::vector<MovingPair> pairs(512);
    for (int number = 0; MovingPair & pair : pairs)
      pair = sliding_over_long_side(random, number++, size, 3e-4);
    for (const Target target : available_targets()) {
      const std::vector<float> times = times_of_impact(target, pairs, 1e-3F);
      EXPECT_EQ(std::ranges::count_if(times, [](float time) { return time <= 1; }), 0)
          << name_of(target) << ", " << size << " m";
    }
  }
}

}  // namespace
}  // namespace sinew
