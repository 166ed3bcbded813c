// Mistakes that the CPU back ends would forgive, to show that the stand-in does not.
#include <cmath>

#include "exec/limit_kernels.h"
#include "exec/loop.h"
#include "exec/readback.h"
#include "on_stand_in.h"
#include "seeded_kernels.h"

namespace sinew {
namespace {

using namespace seeded;

class SeededFault : public testing::Test {
 protected:
  /// What the host hears of some launches.
  template <class Launch>
  std::string outcome_of(Launch launch) {
    return error_of([&] {
      launch();
      device.wait();
    });
  }

  std::string outcome_of_copy(const float* from, float* to) {
    return outcome_of([&] { launch_each(device, 100, Copy{{from, to}}); });
  }

  std::string outcome_of_passing_on(int teams, bool waits) {
    const Buffer<float> values(device, 128);
    return outcome_of([&] { launch_teams(device, teams, PassOn{{nullptr, values.data()}, waits}); });
  }

  ptx::StandIn& gpu = ptx::restart();
  Device device{Target::cuda};
  const std::vector<float> ones = std::vector<float>(100, 1);
  const Buffer<float> source{device, ones}, target{device, 100};
};

#define EXPECT_HAS(text, part) EXPECT_PRED2(contains, text, part)

TEST_F(SeededFault, NoneIsFoundInRightKernels) {
  EXPECT_EQ(outcome_of_copy(source.data(), target.data()), "nothing");
  EXPECT_EQ(target.download(), ones);
  EXPECT_EQ(outcome_of_passing_on(1, true), "nothing");
  EXPECT_EQ(outcome_of([&] {
              launch_teams(device, 1, ReadShared{{source.data(), target.data()}, 100});
            }),
            "nothing");
}

TEST_F(SeededFault, HostReadOfDeviceMemory) {
  EXPECT_EXIT(std::printf("%f", source.data()[3]), testing::KilledBySignal(SIGSEGV), "");
}

TEST_F(SeededFault, MissingCopyOfHostMemory) {
  EXPECT_HAS(outcome_of_copy(ones.data(), target.data()),
             "CUDA failed in waiting for the device: Copy: an address that is not the device's, at PTX line");
  EXPECT_HAS(error_of([&] { target.download(); }), "not the device's");
}

TEST_F(SeededFault, MissingCopyIntoNewMemory) {
  void* unfilled = nullptr;
  ASSERT_EQ(cudaMalloc(&unfilled, 400), cudaSuccess);
  launch_each(device, 100, Copy{{static_cast<float*>(unfilled), target.data()}});
  EXPECT_TRUE(std::isnan(target.read(50)));
  cudaFree(unfilled);
}

TEST_F(SeededFault, UseAfterFree) {
  void* freed = nullptr;
  ASSERT_EQ(cudaMalloc(&freed, 400), cudaSuccess);
  cudaFree(freed);
  EXPECT_HAS(outcome_of_copy(static_cast<float*>(freed), target.data()), "outside any allocation");
}

TEST_F(SeededFault, ReadPastTheEnd) {
  EXPECT_HAS(outcome_of_copy(source.data() + 1, target.data()), "outside any allocation");
}

TEST_F(SeededFault, WritePastTheEnd) {
  EXPECT_HAS(outcome_of_copy(source.data(), target.data() + 1), "outside any allocation");
}

TEST_F(SeededFault, MisalignedAddress) {
  EXPECT_HAS(outcome_of_copy(reinterpret_cast<const float*>(reinterpret_cast<const char*>(source.data()) + 2),
                             target.data()),
             "a misaligned address");
}

TEST_F(SeededFault, CopyPastTheEnd) {
  EXPECT_EQ(outcome_of([&] { target.read(100); }),
            "CUDA failed in copying from the device: invalid argument");
}

TEST_F(SeededFault, RaceWithinABlock) { EXPECT_HAS(outcome_of_passing_on(1, false), "PassOn: a race"); }

TEST_F(SeededFault, RaceBetweenBlocks) { EXPECT_HAS(outcome_of_passing_on(2, true), "PassOn: a race"); }

TEST_F(SeededFault, BarrierThatSomeWarpsMiss) {
  EXPECT_HAS(outcome_of([&] {
               launch_teams(device, 1, Meet{{nullptr, target.data()}, 64});
             }),
             "not all threads of a block met a barrier");
}

TEST_F(SeededFault, BarrierThatSomeLanesMiss) {
  EXPECT_HAS(outcome_of([&] {
               launch_teams(device, 1, Meet{{nullptr, target.data()}, 5});
             }),
             "not all threads of a block met a barrier");
}

TEST_F(SeededFault, SharedMemoryThatNothingWrote) {
  EXPECT_HAS(outcome_of([&] {
               launch_teams(device, 1, ReadShared{{source.data(), target.data()}, 99});
             }),
             "shared memory that nothing has written");
}

TEST_F(SeededFault, DependenceOnThreadOrder) {
  const auto numbers_with = [&](unsigned seed) {
    gpu.settings.order_seed = seed;
    const Buffer<int> next(device, 1);
    launch_each(device, 100, TakeNumber{{nullptr, target.data()}, next.data()});
    return target.download();
  };
  EXPECT_EQ(numbers_with(1), numbers_with(1));
  EXPECT_NE(numbers_with(1), numbers_with(2));
}

TEST_F(SeededFault, EmptyLaunch) {
  EXPECT_EQ(outcome_of([&] { launch_teams(device, 0, PassOn{}); }),
            "CUDA failed in seeded: invalid configuration");
  EXPECT_EQ(outcome_of([&] { for_each(device, 0, StreamTriad{}); }), "nothing");
}

TEST_F(SeededFault, PinnedMemoryUsedBeforeAWait) {
  cuda_api::Stream& stream = device.stream();
  auto* pinned = static_cast<float*>(stream.allocate_pinned(sizeof(float)));
  stream.download_to_pinned(pinned, source.data(), sizeof(float));
  EXPECT_TRUE(std::isnan(*pinned));
  device.wait();
  EXPECT_EQ(*pinned, 1);

  cudaMemcpyAsync(target.data(), pinned, sizeof(float), cudaMemcpyHostToDevice, nullptr);
  EXPECT_HAS(outcome_of([&] { *pinned = 2; }), "the host changed memory that was still being copied");
  stream.release_pinned(pinned);
}

TEST_F(SeededFault, CopyFromPageableMemoryCountsAsAWait) {
  const long waits = gpu.counts.waits;
  ASSERT_EQ(cudaMemcpyAsync(target.data(), ones.data(), sizeof(float), cudaMemcpyHostToDevice, nullptr),
            cudaSuccess);
  EXPECT_EQ(gpu.counts.waits, waits + 1);
}

TEST_F(SeededFault, WaitOrCopyWhileALoopIsRecorded) {
  const Buffer<int> open(device, std::vector{1});
  EXPECT_HAS(outcome_of([&] { repeat_while(device, {open.data()}, 3, [&] { device.wait(); }); }),
             "no place for waiting");
  EXPECT_HAS(outcome_of([&] { repeat_while(device, {open.data()}, 3, [&] { target.read(0); }); }),
             "no place for copying");
  EXPECT_EQ(outcome_of_copy(source.data(), target.data()), "nothing");
}

TEST_F(SeededFault, LoopThatNoKernelEnds) {
  const Buffer<int> open(device, std::vector{1});
  for (const bool has_graphs : {true, false}) {
    cuda_api::disable_graphs(has_graphs ? std::nullopt : std::optional("a test"));
    const Buffer<int> turns(device, 1);
    repeat_while(device, {open.data()}, 11, [&] {
      launch_each(device, 1, TakeNumber{{nullptr, target.data()}, turns.data()});
    });
    EXPECT_EQ(turns.read(0), 11);
  }
}

#if CUDART_VERSION >= 12040
TEST_F(SeededFault, GraphsThatTheDocumentationForbids) {
  cudaGraph_t graph = nullptr;
  cudaGraphExec_t first = nullptr, second = nullptr;
  ASSERT_EQ(cudaGraphCreate(&graph, 0), cudaSuccess);
  ASSERT_EQ(cudaGraphInstantiate(&first, graph, 0), cudaSuccess);
  EXPECT_EQ(cudaGraphInstantiate(&second, graph, 0), cudaErrorNotSupported);
  cudaGraphExecDestroy(first);

  cudaGraphConditionalHandle unused = 0;
  ASSERT_EQ(cudaGraphConditionalHandleCreate(&unused, graph, 0, 0), cudaSuccess);
  EXPECT_EQ(cudaGraphInstantiate(&second, graph, 0), cudaErrorInvalidValue);
  cudaGraphDestroy(graph);
}
#endif

}  // namespace
}  // namespace sinew
