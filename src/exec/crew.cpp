#include "exec/crew.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <limits>
#include <thread>
#include <utility>
#include <vector>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "base/stopwatch.h"

namespace sinew {
namespace {

/// Denormal numbers cost a hundred cycles each on x86, and a body coming to rest is full of them.
class FlushDenormals {
#ifdef __x86_64__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushBits); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushBits = 0x8040;
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Waits for a condition, and returns false if it has not come within `seconds`. After the first few
/// microseconds it offers the core to other threads, in case there are more of them than cores.
template <class Condition>
bool spin_until(const Condition& holds, double seconds) {
  constexpr int kQuickLooks = 200;
  for (int look = 0; look < kQuickLooks; ++look) {
    if (holds()) return true;
#ifdef __x86_64__
    _mm_pause();
#endif
  }
  for (const Stopwatch watch; !holds(); std::this_thread::yield()) {
    if (watch.seconds() > seconds) return false;
  }
  return true;
}

constexpr size_t kCacheLine = 64;

}  // namespace

/// One thread's part of a launch. It is the same part in every launch of the same size, which keeps its
/// particles in that thread's cache.
struct alignas(kCacheLine) Crew::Seat {
  struct alignas(8) Items {
    int begin, end;

    int count() const { return end - begin; }
  };

  std::atomic<Items> unclaimed{};
  std::atomic<bool> has_helper = false;

  /// Claims half of what is left. The owner takes from the front, and any other thread from the back.
  Items claim(bool is_owner) {
    for (Items left = unclaimed.load(); left.count() > 0;) {
      const int half = (left.count() + 1) / 2;
      const int middle = is_owner ? left.begin + half : left.end - half;
      const Items front{left.begin, middle};
      const Items back{middle, left.end};
      if (unclaimed.compare_exchange_weak(left, is_owner ? back : front)) return is_owner ? front : back;
    }
    return {};
  }
};

/// What the threads share. A helper may touch `work`, `context` and `failure` only while it has items.
struct alignas(kCacheLine) Crew::Board {
  explicit Board(int threads) : seats(threads) {}

  std::vector<Seat> seats;
  Work work = nullptr;
  const void* context = nullptr;
  std::exception_ptr failure;
  std::atomic<int> unfinished = 0;
  std::atomic<bool> has_failed = false;

  /// Works through a seat's items, and then through whatever the other seats have left.
  void work_from(size_t own) {
    int finished = 0;
    for (size_t k = 0; k < seats.size(); ++k) {
      Seat& seat = seats[(own + k) % seats.size()];
      for (Seat::Items items = seat.claim(k == 0); items.count() > 0; items = seat.claim(k == 0)) {
        try {
          work(context, items.begin, items.end);
        } catch (...) {
          if (!has_failed.exchange(true)) failure = std::current_exception();
        }
        finished += items.count();
      }
    }
    if (finished > 0) unfinished -= finished;
  }

  /// A helper leaves after a pause in the launches. It also leaves now and then, so that TBB can lend it to
  /// other work.
  void help(size_t own) {
    constexpr double kLongestPause = 3e-4;
    constexpr double kLongestStay = 0.02;
    [[maybe_unused]] const FlushDenormals flush;
    Seat& seat = seats[own];
    const auto has_work = [&] { return seat.unclaimed.load().count() > 0; };
    for (const Stopwatch stay; stay.seconds() < kLongestStay && spin_until(has_work, kLongestPause);)
      work_from(own);
    seat.has_helper = false;
  }
};

Crew::Crew(int threads) : arena_(threads), board_(std::make_shared<Board>(threads)) {}

void Crew::run(int count, Work work, const void* context) {
  [[maybe_unused]] const FlushDenormals flush;
  Board& board = *board_;
  const int threads = std::min(static_cast<int>(board.seats.size()), count);
  for (int k = 1; k < threads; ++k) {
    if (board.seats[k].has_helper || board.seats[k].has_helper.exchange(true)) continue;
    arena_.enqueue([shared = board_, k] { shared->help(k); });
  }
  if (threads <= 1 || is_busy_.exchange(true)) return work(context, 0, count);

  board.work = work;
  board.context = context;
  board.unfinished.store(count, std::memory_order_relaxed);
  const auto boundary = [&](int k) { return first_item(count, k, threads); };
  for (int k = threads - 1; k >= 0; --k)
    board.seats[k].unclaimed.store({boundary(k), boundary(k + 1)}, std::memory_order_release);
  board.work_from(0);
  spin_until([&] { return board.unfinished == 0; }, std::numeric_limits<double>::infinity());

  const std::exception_ptr failure = std::exchange(board.failure, nullptr);
  if (failure) board.has_failed = false;
  is_busy_.store(false, std::memory_order_release);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sinew
