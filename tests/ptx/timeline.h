#pragma once

#include <algorithm>
#include <ctime>

namespace ptx {

/// The modelled clocks of the host and of the device, in microseconds. The host's own code is charged the
/// processor time that it takes between calls of the runtime.
class Timeline {
 public:
  void enter_runtime() {
    constexpr double kCostOfMeasuring = 2;
    const double spent = left_at_ > 0 ? std::max(thread_time() - left_at_ - kCostOfMeasuring, 0.0) : 0;
    host_ += spent;
    host_code_ += spent;
  }
  void leave_runtime() { left_at_ = thread_time(); }

  void keep_host_busy(double time) { host_ += time; }
  void keep_device_busy(double time) {
    device_ = std::max(device_, host_) + time;
    device_work_ += time;
  }
  void wait_for_device() { host_ = std::max(host_, device_); }

  double now() const { return host_; }
  double host_code() const { return host_code_; }
  double device_work() const { return device_work_; }

 private:
  static double thread_time() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) * 1e6 + static_cast<double>(time.tv_nsec) / 1e3;
  }

  double host_ = 0, device_ = 0;
  double host_code_ = 0, device_work_ = 0;
  double left_at_ = 0;
};

}  // namespace ptx
