// Lets other Python threads run while C++ works, in a way that survives the end of the interpreter.
#pragma once

#include <Python.h>
#include <cxxabi.h>
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <thread>

namespace sinew {

/// Releases the global interpreter lock for as long as it lives.
class WithoutGil {
 public:
  WithoutGil() {
    ++working_;
    state_ = PyEval_SaveThread();
  }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

  /// Once the interpreter is ending, Python before 3.14 unwinds any daemon thread that asks for the lock.
  /// That would abort the process, so the thread sleeps instead, as it does in later versions.
  ~WithoutGil() {
    --working_;
    try {
      PyEval_RestoreThread(state_);
    } catch (const abi::__forced_unwind&) {
      while (true) pause();
    }
  }

  /// Call once. The process then waits for the work of daemon threads before it unloads what they use.
  static void wait_at_exit() {
    pthread_atfork(nullptr, nullptr, [] { working_ = 0; });
    Py_AtExit([] {
      while (working_ > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    });
  }

 private:
  static inline std::atomic<int> working_ = 0;
  PyThreadState* state_;
};

}  // namespace sinew
