#pragma once

#include "sinew/self_test.h"
#include "stand_in.h"
#include "support.h"

namespace sinew {

using ptx::stand_in;

inline constexpr const char* kBlockAndCloth = R"({"bodies": [
    {"shape": {"box": [0.08, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 0.02, 0]},
    {"shape": {"sheet": [0.12, 0.12]}, "spacing": 0.03, "position": [0, 0.0415, 0], "pins": [{"max": [-0.05, 9, 9]}]}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

/// Each test has a new stand-in, and must leave it with no fault and no leak.
class OnStandIn : public testing::Test {
 protected:
  OnStandIn() { ptx::restart(); }

  void TearDown() override {
    EXPECT_EQ(stand_in().fault, "");
    EXPECT_TRUE(has_no_leak());
  }

  static bool has_no_leak() {
    return stand_in().memory.bytes_in_use() == 0 && stand_in().pinned.empty() && stand_in().live_handles == 0;
  }

  /// For tests of what the host does. The CPU's kernels then stand in for the PTX, which is much quicker.
  static ptx::Settings& restart_natively() {
    return ptx::restart({.native_kernels = ptx::native_kernels(), .sampling_period = 0}).settings;
  }
};

/// What an action throws, or else "nothing".
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "nothing";
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace sinew
