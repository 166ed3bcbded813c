// The errors that a caller can do something about. All others are plain std::runtime_error.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace sinew {

/// A mistake in a user's file or command. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  template <class... Args>
  explicit InputError(fmt::format_string<Args...> text, Args&&... args)
      : std::runtime_error(fmt::format(text, std::forward<Args>(args)...)) {}
};

/// The simulation cannot go on, however short its steps. It is left in the last good state.
class StepFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sinew
