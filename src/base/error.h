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

}  // namespace sinew
