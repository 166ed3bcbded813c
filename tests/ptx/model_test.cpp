// The model gives what its constants say for kernels that meet one limit each.
#include "exec/limit_kernels.h"
#include "exec/storage.h"
#include "on_stand_in.h"
#include "seeded_kernels.h"

namespace sinew {
namespace {

class GpuModel : public OnStandIn {
 protected:
  GpuModel() { restart_natively().sampling_period = 1; }

  static double microseconds_of(const char* kernel) {
    return stand_in().counts.by_kernel.at(kernel).microseconds - ptx::microseconds::kGap;
  }
};

TEST_F(GpuModel, AChainOfLoadsTakesTheirLatencies) {
  constexpr int kSteps = 1000, kApart = 32;
  std::vector<float> next(kSteps * kApart);
  for (int step = 0; step < kSteps; ++step) next[step * kApart] = static_cast<float>((step + 1) * kApart);
  Device device(Target::cuda);
  const Buffer chain(device, next);
  const Buffer<float> end(device, 1);
  seeded::launch_each(device, 1, seeded::Chase{{chain.data(), end.data()}, kSteps});

  EXPECT_EQ(end.read(0), kSteps * kApart);
  const double cycles = microseconds_of("Chase") * ptx::chip::kCyclesPerMicrosecond / kSteps;
  EXPECT_GT(cycles, ptx::cycles::kL2);
  EXPECT_LT(cycles, ptx::cycles::kL2 + 6 * ptx::cycles::kArithmetic);
}

TEST_F(GpuModel, AStreamBeyondTheCacheGoesAtTheMemorysRate) {
  constexpr int kItems = 1 << 23;
  Device device(Target::cuda);
  Storage storage(device);
  StreamTriad stream;
  storage.allocate(kItems, stream.to, stream.first, stream.second);
  for_each(device, kItems, stream);
  EXPECT_NEAR(
      StreamTriad::kBytes * kItems / microseconds_of("StreamTriad") / ptx::chip::kMemoryBytesPerMicrosecond,
      1, 0.02);
}

TEST_F(GpuModel, ArithmeticGoesAtTheRateOfIssue) {
  constexpr int kItems = 1 << 15;
  Device device(Target::cuda);
  Storage storage(device);
  for_each(device, kItems, MultiplyAdd{storage.field<float>(kItems)});
  const double peak = 2.0 * ptx::kWarpSize * ptx::chip::kSchedulers * ptx::chip::kMultiprocessors *
                      ptx::chip::kCyclesPerMicrosecond;
  EXPECT_NEAR(MultiplyAdd::kFlops * kItems / microseconds_of("MultiplyAdd") / peak, ptx::chip::kSchedulerUse,
              0.05);
}

}  // namespace
}  // namespace sinew
