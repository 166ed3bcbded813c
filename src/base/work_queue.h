#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace sinew {

/// Does jobs in order on a thread of its own. If a job throws, the next post() or wait() rethrows the
/// exception.
class WorkQueue {
 public:
  /// post() blocks while `capacity` jobs are unfinished, counting the one that is running.
  explicit WorkQueue(size_t capacity) : capacity_(capacity), thread_([this] { run(); }) {}

  /// Finishes the jobs first.
  ~WorkQueue() {
    {
      const std::lock_guard lock(mutex_);
      is_closing_ = true;
    }
    changed_.notify_all();
    thread_.join();
  }

  void post(std::function<void()> job) {
    std::unique_lock lock = wait_for_fewer_than(capacity_);
    jobs_.push_back(std::move(job));
    changed_.notify_all();
  }

  void wait() { wait_for_fewer_than(1); }

 private:
  std::unique_lock<std::mutex> wait_for_fewer_than(size_t count) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return jobs_.size() < count; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return lock;
  }

  void run() {
    for (std::unique_lock lock(mutex_);; changed_.notify_all()) {
      changed_.wait(lock, [&] { return is_closing_ || !jobs_.empty(); });
      if (jobs_.empty()) return;
      std::function<void()> job = std::move(jobs_.front());
      lock.unlock();
      std::exception_ptr failure;
      try {
        std::exchange(job, nullptr)();
      } catch (...) {
        failure = std::current_exception();
      }
      lock.lock();
      jobs_.pop_front();
      if (!failure) continue;
      failure_ = failure;
      jobs_.clear();  // Later jobs may depend on the one that failed.
    }
  }

  size_t capacity_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> jobs_;  ///< The running job stays at the front until it ends.
  std::exception_ptr failure_;
  bool is_closing_ = false;
  std::thread thread_;
};

}  // namespace sinew
