#include "step/controller.h"
#include "support.h"

namespace sinew {
namespace {

const StepPolicy kSolidPolicy = StepPolicy::for_scene({}, false);
const StepPolicy kClothPolicy = StepPolicy::for_scene({}, true);
const StepPolicy kFixedSteps = StepPolicy::for_scene({.substeps = 4}, false);
const StepPolicy kFixedBudget = StepPolicy::for_scene({.substeps = 2, .max_iterations = 10}, false);
const StepPolicy kExplicitPolicy = StepPolicy::for_scene({.method = Method::symplectic}, false);

constexpr Attempt kEasy{Outcome::clean, 0.005F, true, 0.05};
constexpr Attempt kMiddling{Outcome::clean, 0.005F, true, 0.5};
constexpr Attempt kLaborious{Outcome::clean, 0.005F, true, 0.9};
constexpr Attempt kUnconverged{Outcome::clean, 0.05F, false, 1};
constexpr Attempt kWild{Outcome::clean, 0.5F, false, 1};
constexpr Attempt kLooselyConverged{Outcome::clean, 0.5F, true, 0.5};
constexpr Attempt kMended{Outcome::mended, 0.005F, true, 0.1};
constexpr Attempt kCrossing{Outcome::crossing, 0.005F, true, 0.1};
constexpr Attempt kOverflowed{Outcome::not_finite, NAN, false, 0};
constexpr Attempt kCracking{Outcome::clean, 0.005F, true, 0.1, BondLoad::over_limit};
constexpr Attempt kShattering{Outcome::clean, 0.005F, true, 0.1, BondLoad::far_too_much};

constexpr Attempt kTooTight{Outcome::clean, 0.002F, false, 0.1, BondLoad::borne, true};
constexpr Attempt kAtFloor{Outcome::clean, 0.05F, false, 0.1, BondLoad::borne, true};

constexpr Attempt kCrackingByEnergy{
    .residual = 0.005F, .load = BondLoad::far_too_much, .is_by_energy = true, .halvings_for_crack = 12};

constexpr Attempt in_impact(float coarseness, Outcome outcome = Outcome::clean) {
  return {outcome, 0.005F, true, 0.05, BondLoad::borne, false, true, coarseness};
}

/// Places are in 256ths of a planned step.
TEST(Controller, DecidesAsTheTableSays) {
  using enum Decision::Action;
  const struct {
    const char* rule;
    StepPolicy policy;
    StepPlace place;
    Attempt attempt;
    Decision wanted;
  } table[] = {
      {"a good step is taken whole", kSolidPolicy, {0, 0}, kEasy, {take, {256, 0}}},
      {"easy steps grow", kSolidPolicy, {64, 2}, kEasy, {take, {128, 1}}},
      {"but only where a longer one starts", kSolidPolicy, {0, 2}, kEasy, {take, {64, 2}}},
      {"middling steps stay", kSolidPolicy, {64, 2}, kMiddling, {take, {128, 2}}},
      {"mended steps stay", kSolidPolicy, {64, 2}, kMended, {take, {128, 2}}},

      {"a solid may labour", kSolidPolicy, {0, 0}, kLaborious, {take, {256, 0}}},
      {"cloth halves instead", kClothPolicy, {0, 0}, kLaborious, {take, {256, 1}}},
      {"up to three times", kClothPolicy, {0, 3}, kLaborious, {take, {32, 3}}},
      {"and comes back to that", kClothPolicy, {16, 4}, kLaborious, {take, {32, 3}}},
      {"no convergence is tried again", kSolidPolicy, {0, 4}, kUnconverged, {retry, {0, 5}}},
      {"up to five times", kSolidPolicy, {8, 5}, kUnconverged, {take, {16, 5}}},
      {"or three, if rounding is the cause", kSolidPolicy, {0, 3}, kAtFloor, {take, {32, 3}}},
      {"not if that is only a tight tolerance", kSolidPolicy, {0, 0}, kTooTight, {take, {256, 0}}},
      {"nor if substeps are given", kFixedSteps, {0, 0}, kUnconverged, {take, {256, 0}}},
      {"which come back at any effort", kFixedSteps, {128, 1}, kLaborious, {take, {256, 0}}},

      {"a wild step is done again", kSolidPolicy, {128, 1}, kWild, {retry, {128, 2}}},
      {"even if substeps are given", kFixedSteps, {0, 7}, kWild, {retry, {0, 8}}},
      {"the shortest is taken as it is", kSolidPolicy, {1, 8}, kWild, {take, {2, 8}}},
      {"a budget is kept", kFixedBudget, {0, 0}, kWild, {take, {256, 0}}},
      {"explicit steps are kept", kExplicitPolicy, {0, 0}, kWild, {take, {256, 0}}},
      {"a loose tolerance is honoured", kSolidPolicy, {0, 0}, kLooselyConverged, {take, {256, 0}}},

      {"a crossing is tried again", kFixedBudget, {0, 4}, kCrossing, {retry, {0, 5}}},
      {"then it is stopped", kSolidPolicy, {8, 5}, kCrossing, {take, {16, 5}}},
      {"and never gets the shortest steps", kSolidPolicy, {4, 6}, kCrossing, {take, {8, 5}}},
      {"an overflow is tried again", kExplicitPolicy, {0, 7}, kOverflowed, {retry, {0, 8}}},
      {"then it ends the run", kSolidPolicy, {3, 8}, kOverflowed, {fail, {3, 8}}},

      {"a fracture energy gets short steps", kSolidPolicy, {0, 11}, kCrackingByEnergy, {retry, {0, 12}}},
      {"though not on a budget", kFixedBudget, {0, 0}, kCrackingByEnergy, {take, {256, 0}}},

      {"an impact is tried again", kSolidPolicy, {0, 0}, in_impact(1.1F), {retry, {0, 1}}},
      {"in far shorter steps than all else", kFixedSteps, {0, 19}, in_impact(8), {retry, {0, 20}}},
      {"even after an overflow", kSolidPolicy, {0, 8}, in_impact(0, Outcome::not_finite), {retry, {0, 9}}},
      {"as is a fast spin", kSolidPolicy, {0, 8}, {.coarseness = 2}, {retry, {0, 9}}},
      {"but not on a budget", kFixedBudget, {0, 0}, in_impact(8), {take, {256, 0}}},
      {"its steps stay while it lasts", kSolidPolicy, {1, 8}, in_impact(0.6F), {take, {2, 8}}},
      {"and grow as it ends", kSolidPolicy, {1, 8}, in_impact(0.3F), {take, {2, 7}}},

      {"an overload is tried again", kSolidPolicy, {0, 2}, kShattering, {retry, {0, 3}}},
      {"up to three times", kSolidPolicy, {32, 3}, kShattering, {take, {64, 3}}},
      {"not on a budget", kFixedBudget, {0, 0}, kShattering, {take, {256, 0}}},
      {"a running crack keeps steps short", kSolidPolicy, {64, 2}, kCracking, {take, {128, 2}}},
      {"but no shorter than it needs", kSolidPolicy, {16, 4}, kCracking, {take, {32, 3}}},
  };
  for (const auto& row : table) {
    const Decision decision =
        decide(row.policy, {row.place.tick * (kTicks / 256), row.place.halvings}, row.attempt);
    EXPECT_EQ(decision.action, row.wanted.action) << row.rule;
    EXPECT_EQ(decision.next.tick, row.wanted.next.tick * (kTicks / 256)) << row.rule;
    EXPECT_EQ(decision.next.halvings, row.wanted.next.halvings) << row.rule;
  }
}

TEST(Controller, EndsExactlyWithThePlannedStepWhateverHappens) {
  const std::array attempts{kEasy,       kEasy,        kEasy, kLaborious, kUnconverged, kWild, kCrossing,
                            kShattering, in_impact(2), kEasy, kEasy,      kEasy,        kEasy};
  Random random(21);
  for (const StepPolicy& policy : {kSolidPolicy, kClothPolicy, kFixedSteps, kFixedBudget}) {
    for (int trial = 0; trial < 500; ++trial) {
      StepPlace place{0, trial % (kMostHalvings + 1)};
      for (int tries = 0; place.tick < kTicks; ++tries) {
        ASSERT_LT(tries, 2 * kTicks);
        place = decide(policy, place, attempts[static_cast<size_t>(random.number(0, attempts.size()))]).next;
        ASSERT_TRUE(place.halvings >= 0 && place.halvings <= kMostHalvings);
      }
      ASSERT_EQ(place.tick, kTicks);
    }
  }
}

}  // namespace
}  // namespace sinew
