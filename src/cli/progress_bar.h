#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include "base/stopwatch.h"

namespace sinew {

/// Redraws itself on a terminal. In a log it takes a line every few seconds.
class ProgressBar {
 public:
  /// A resumed run starts with `first` frames done.
  ProgressBar(int first, int total) : first_(first), total_(total) {}
  ProgressBar(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (is_terminal_) std::fputs("\n", stderr);
  }

  void show(int done) {
    const double now = watch_.seconds();
    if (done < total_ && now - shown_at_ < (is_terminal_ ? 0.1 : 5)) return;
    shown_at_ = now;
    constexpr int kWidth = 30;
    const double part = total_ == 0 ? 1 : static_cast<double>(done) / total_;
    fmt::print(stderr, "[{:<{}}] frame {} of {}, {:.0f} s left  {}",
               std::string(static_cast<size_t>(part * kWidth), '#'), kWidth, done, total_,
               done > first_ ? now * (total_ - done) / (done - first_) : 0, is_terminal_ ? '\r' : '\n');
  }

 private:
  int first_, total_;
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  Stopwatch watch_;
  double shown_at_ = 0;
};

}  // namespace sinew
