#include "contact/barrier.h"
#include "support.h"

namespace sinew {
namespace {

double barrier_energy(double x) { return x < 1 ? -square(x - 1) * std::log(x) : 0; }

TEST(Barrier, PushAndStiffnessAreTheDerivativesOfItsEnergy) {
  constexpr double kStep = 1e-5;
  for (const float knee : {0.02F, 0.2F, 0.5F}) {
    for (int k = 0; k <= 100; ++k) {
      const double x = knee + (1.5 - knee) * k / 100;
      const double slope = (barrier_energy(x + kStep) - barrier_energy(x - kStep)) / (2 * kStep);
      const double curvature =
          (barrier_energy(x + kStep) - 2 * barrier_energy(x) + barrier_energy(x - kStep)) / square(kStep);
      const Barrier<float> found = barrier(static_cast<float>(x), knee);
      EXPECT_NEAR(found.push, -slope, 1e-5 * (1 - slope)) << x;
      EXPECT_NEAR(found.stiffness, curvature, 1e-4 * (1 + curvature)) << x;
    }
  }
}

TEST(Barrier, StiffnessIsTheSlopeOfThePushThroughTheKneeAndIntoOverlap) {
  constexpr double kStep = 1e-7;
  for (const double knee : {0.02, 0.2, 0.5}) {
    for (const double x : {knee, knee / 2, 0.0, -3.0}) {
      const double slope = (barrier(x + kStep, knee).push - barrier(x - kStep, knee).push) / (2 * kStep);
      EXPECT_NEAR(barrier(x, knee).stiffness / -slope, 1, 1e-5) << x;
    }
  }
}

}  // namespace
}  // namespace sinew
