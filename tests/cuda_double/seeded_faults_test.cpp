// Mistakes that the CPU back ends would forgive, to show that the double does not.
#include <gtest/gtest.h>

#include <cmath>

#include "control.h"
#include "exec/buffer.h"
#include "exec/instantiate.h"

namespace sinew {
namespace {

struct Copy {
  static constexpr const char* kName = "copy";
  static constexpr StepStage kStage = StepStage::other;
  const float* from;
  float* to;

  SINEW_FN void operator()(int i) const { to[i] = from[i]; }
};

/// Each member passes a value on to the next.
struct PassOn {
  static constexpr const char* kName = "pass on";
  static constexpr StepStage kStage = StepStage::other;
  float* values;
  int waiting;  ///< How many members wait for the others between reading and writing.

  SINEW_FN void operator()(detail::CudaTeam team, int /*unused*/) const {
    team.each(0, 128, [&](int i) {
      const float value = values[(i + 127) % 128];
      if (i < waiting) team.sync();
      values[i] = value + 1;
    });
  }
};

class SeededFault : public testing::Test {
 protected:
  void TearDown() override { cuda_double::control = {}; }

  /// What the host hears of a launch.
  template <class Launch>
  std::string outcome_of(Launch launch) {
    try {
      launch();
      device.wait();
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "nothing";
  }

  std::vector<float> pass_on(int waiting, unsigned seed) {
    cuda_double::control.order.seed(seed);
    const Buffer<float> values(device, 128);
    for_each_team(device, 1, PassOn{values.data(), waiting});
    return values.download();
  }

  Device device{Target::cuda};
  const std::vector<float> ones = std::vector<float>(100, 1);
  const Buffer<float> source{device, ones}, target{device, 100};
};

TEST_F(SeededFault, NoneIsFoundInARightKernel) {
  EXPECT_EQ(outcome_of([&] { for_each(device, 100, Copy{source.data(), target.data()}); }), "nothing");
  EXPECT_EQ(target.download(), ones);
}

TEST_F(SeededFault, HostReadOfDeviceMemory) {
  EXPECT_DEATH(std::printf("%f", source.data()[3]), "the host touched device memory");
}

TEST_F(SeededFault, MissingCopyOfHostMemory) {
  if (!__has_builtin(__builtin_clear_padding))
    GTEST_SKIP() << "this compiler cannot tell pointers from padding";
  EXPECT_EQ(outcome_of([&] {
              for_each(device, 100, Copy{ones.data(), target.data()});
            }),
            "CUDA failed in waiting for the device: a kernel was given a pointer to host memory");
}

TEST_F(SeededFault, MissingCopyIntoNewMemory) {
  void* unfilled = nullptr;
  ASSERT_EQ(cudaMalloc(&unfilled, 400), cudaSuccess);
  for_each(device, 100, Copy{static_cast<float*>(unfilled), target.data()});
  EXPECT_TRUE(std::isnan(target.read(50)));
  cudaFree(unfilled);
}

TEST_F(SeededFault, ReadPastTheEnd) {
  for_each(device, 100, Copy{source.data() + 1, target.data()});
  EXPECT_TRUE(std::isnan(target.read(99)));
}

TEST_F(SeededFault, WritePastTheEnd) {
  EXPECT_EQ(outcome_of([&] {
              for_each(device, 100, Copy{source.data(), target.data() + 1});
            }),
            "CUDA failed in waiting for the device: a kernel wrote outside an allocation");
}

TEST_F(SeededFault, CopyPastTheEnd) {
  EXPECT_EQ(outcome_of([&] { target.read(100); }),
            "CUDA failed in copying from the device: invalid argument");
}

TEST_F(SeededFault, DependenceOnThreadOrder) {
  EXPECT_EQ(pass_on(128, 1), pass_on(128, 2));
  EXPECT_NE(pass_on(0, 1), pass_on(0, 2));
}

TEST_F(SeededFault, BarrierThatSomeThreadsMiss) {
  EXPECT_EQ(outcome_of([&] { pass_on(64, 1); }),
            "CUDA failed in copying from the device: not all threads of a block met a barrier");
}

TEST_F(SeededFault, EmptyLaunch) {
  EXPECT_EQ(outcome_of([&] { detail::launch<Target::cuda>(device, 0, PassOn{}, {}); }),
            "CUDA failed in pass on: invalid configuration");
  EXPECT_EQ(outcome_of([&] { for_each_team(device, 0, PassOn{}); }), "nothing");
}

}  // namespace
}  // namespace sinew
