#include <tbb/global_control.h>

#include <thread>

#include "exec/buffer.h"
#include "exec/chunk_order.h"
#include "sinew/self_test.h"
#include "support.h"

namespace sinew {
namespace {

class BackEnd : public testing::TestWithParam<Target> {};

TEST_P(BackEnd, AgreesWithTheScalarReference) {
  if (std::ranges::count(available_targets(), GetParam()) == 0) GTEST_SKIP() << "this machine cannot run it";
  for (const Scene& scene : sample_scenes())
    EXPECT_LT(Reference(scene).difference_on(GetParam(), 1), 1e-4) << scene.source;
}

std::string label_of(const testing::TestParamInfo<Target>& test) {
  return std::array{"scalar", "simd128", "avx2", "avx512", "cuda"}[static_cast<int>(test.param)];
}

INSTANTIATE_TEST_SUITE_P(Each, BackEnd,
                         testing::Values(Target::simd128, Target::avx2, Target::avx512, Target::cuda),
                         label_of);

TEST(Profile, CountsClothBendingAmongTheForces) {
  Trial trial(
      R"({"bodies": [{"shape": {"sheet": [0.2, 0.2]}, "spacing": 0.04, "material": {"k_b": 1e-3}}]})");
  Device::Profile& kernels = trial.device.profile.emplace();
  trial.simulation.step();
  EXPECT_GT(kernels["cloth bending"], 0);
  EXPECT_NEAR(
      trial.device.stage_profile[StepStage::forces],
      kernels["cloth bending"] + kernels["cloth stress"] + kernels["cloth force"] + kernels["cloth rebase"],
      1e-12);
}

/// Counts that share the chunks out unevenly, and more than this machine may have cores.
constexpr std::array kThreadCounts{2, 3, 5, 8};

void expect_same_bits_on_any_threads(const Scene& scene, int frames) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreadCounts.back());
  const Target target = choose_target(Backend::cpu);
  Trial alone(scene, target, 1);
  const Snapshot start = alone.now;
  EXPECT_GT(largest_difference(start, alone.run(frames).now), 200 * Reference::kTolerance) << scene.source;
  for (const int threads : kThreadCounts) {
    Trial shared(scene, target, threads);
    ASSERT_EQ(shared.device.threads(), threads);
    EXPECT_TRUE(shared.run(frames).simulation.checkpoint() == alone.simulation.checkpoint())
        << scene.source << " on " << threads;
  }
}

TEST(HostMemory, IsZeroedAlignedAndItsOwnAtEverySize) {
  Device device(choose_target(Backend::cpu), 1);
  Random random(3);
  std::vector<Buffer<char>> kept(6);
  const auto is_all = [](const Buffer<char>& buffer, int value) {
    return std::count(buffer.data(), buffer.data() + buffer.size(), value) == buffer.size();
  };
  for (int trial = 0; trial < 120; ++trial) {
    const int k = trial % 6;
    EXPECT_TRUE(is_all(kept[k], k + 1));
    kept[k] = Buffer<char>(device, static_cast<size_t>(std::exp2(random.number(8, 23))));
    EXPECT_EQ(reinterpret_cast<uintptr_t>(kept[k].data()) % 64, 0);
    EXPECT_TRUE(is_all(kept[k], 0));
    std::fill_n(kept[k].data(), kept[k].size(), k + 1);
  }
  EXPECT_THROW(device.allocate(SIZE_MAX - 10), std::bad_alloc);
}

TEST(Threads, DoEachItemOnceWhetherOrNotHelpersAreThere) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreadCounts.back());
  Random random(5);
  for (const int threads : kThreadCounts) {
    Device device(choose_target(Backend::cpu), threads);
    for (int launch = 0; launch < 1000; ++launch) {
      // Helpers leave in so long a pause, and have to be called back.
      if (launch % 50 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      std::vector<int> visits(static_cast<size_t>(random.number(0, 40)));
      int* const first = visits.data();
      const auto visit = [](const void* context, int begin, int end) {
        for (int i = begin; i < end; ++i) ++(*static_cast<int* const*>(context))[i];
      };
      device.share_out(static_cast<int>(visits.size()), visit, &first);
      ASSERT_EQ(std::ranges::count(visits, 1), std::ssize(visits))
          << threads << " threads, launch " << launch;
    }
  }
}

TEST(Threads, PassOnAnExceptionAndCarryOn) {
  Device device(choose_target(Backend::cpu), 2);
  const auto fail_at_the_end = [](const void*, int, int end) {
    if (end == 30) throw std::runtime_error("the last item");
  };
  for (int launch = 0; launch < 100; ++launch) {
    EXPECT_THROW(device.share_out(30, fail_at_the_end, nullptr), std::runtime_error);
    EXPECT_NO_THROW(device.share_out(29, fail_at_the_end, nullptr));
  }
}

TEST(Threads, TakeEachChunkOnceAndThoseWithTheLowestPlacesFirst) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreadCounts.back());
  constexpr int kChunks = 12;
  // The last chunk is short, and the places fall, so each thread's share comes from the far end.
  std::vector<float> places(static_cast<size_t>(kChunks) * detail::kChunk - kTile);
  for (size_t i = 0; i < places.size(); ++i)
    places[i] = 1 - static_cast<float>(i) / static_cast<float>(places.size());
  const auto order_on = [&](int threads) {
    const ChunkOrder order(Device(choose_target(Backend::cpu), threads), places);
    const Items items = order.items();
    EXPECT_EQ(items.count, std::ssize(places));
    return items.order ? std::vector(items.order, items.order + kChunks) : std::vector<int>();
  };
  EXPECT_TRUE(order_on(1).empty());
  EXPECT_EQ(order_on(2), (std::vector{6, 7, 8, 9, 10, 11, 0, 1, 2, 3, 4, 5}));
  EXPECT_EQ(order_on(3), (std::vector{8, 9, 10, 11, 4, 5, 6, 7, 0, 1, 2, 3}));
}

TEST(Threads, ChangeNoBitOfAnySolver) {
  for (const Scene& scene : sample_scenes()) expect_same_bits_on_any_threads(scene, 10);
}

TEST(Threads, ChangeNoBitWhereEachHasSeveralChunks) {
  // Over 2000 particles of solid and 600 of cloth, which land on each other and on a blade.
  const char* heap = R"({"colliders": [{"shape": {"plane": [0, 1, 0]}},
      {"shape": {"sheet": [0.3, 0.3]}, "rotate": [0, 0, 90], "position": [0.003, -0.12, 0], "cuts": true}], "bodies": [
      {"shape": {"box": [0.16, 0.08, 0.16]}, "spacing": 0.01, "position": [0, 0.07, 0], "velocity": [0, -1, 0]},
      {"shape": {"sheet": [0.24, 0.24]}, "spacing": 0.01, "position": [0, 0.12, 0], "velocity": [0, -1, 0]}]})";
  expect_same_bits_on_any_threads(scene_of(heap), 4);
  expect_same_bits_on_any_threads(scene_of(heap, {"bodies.1=null", "solver.method=mpm"}), 2);
}

}  // namespace
}  // namespace sinew
