#pragma once

#include <fmt/core.h>

#include <functional>
#include <string>
#include <vector>

namespace sinew {

/// What the viewer has to tell its user. All of it goes to standard error too.
struct Notices {
  std::string status;
  std::vector<std::string> warnings;
  std::string error;

  void tell(const std::string& text) {
    fmt::print(stderr, "{}\n", text);
    status = text;
  }

  void warn(const std::string& text) {
    fmt::print(stderr, "sinew: warning: {}\n", text);
    warnings.push_back(text);
  }

  void complain(const std::string& text) {
    if (text != error) fmt::print(stderr, "sinew: {}\n", text);
    error = text;
  }

  /// Turns what an action throws into an error, and then returns false.
  bool guard(const std::function<void()>& act) {
    try {
      act();
      return true;
    } catch (const std::exception& failure) {
      complain(failure.what());
      return false;
    }
  }
};

}  // namespace sinew
