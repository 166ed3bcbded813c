#include "exec/host_memory.h"

#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

namespace sinew::host_memory {
namespace {

constexpr size_t kCacheLine = 64;
constexpr size_t kHugePage = 2 << 20;

/// Arrays of at least this size get pages of their own. The system then zeroes only those that are used, and
/// gets them back at once. In the heap, lists that keep growing would leave holes as large as themselves.
#ifdef SINEW_IS_SANITIZED
constexpr size_t kLarge = SIZE_MAX / 2;  // AddressSanitizer sees overruns only in the heap.
#else
constexpr size_t kLarge = 1 << 20;
#endif

/// This lies just before each array, and says how to release it.
struct alignas(kCacheLine) Label {
  void* start;
  size_t mapped_bytes;  ///< Zero if the array is in the heap.
};

void* label(void* place, const Label& text) { return new (place) Label(text) + 1; }

void* from_heap(size_t bytes) {
  void* start = nullptr;
  if (posix_memalign(&start, kCacheLine, sizeof(Label) + bytes) != 0) throw std::bad_alloc();
  return std::memset(label(start, {start, 0}), 0, bytes);
}

/// A sweep streams through a dozen arrays at once. That is quicker with few, large pages, and if the arrays
/// start at different places in a page, so that they do not compete for the same sets of the cache.
void* from_pages(size_t bytes) {
  static std::atomic<size_t> arrays = 0;
  const size_t offset = arrays++ % 32 * 67 * kCacheLine;
  if (bytes > SIZE_MAX / 2) throw std::bad_alloc();
  const size_t used = offset + sizeof(Label) + bytes;
  void* const start =
      mmap(nullptr, used + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  std::byte* const page = static_cast<std::byte*>(start) + -reinterpret_cast<uintptr_t>(start) % kHugePage;
#ifdef MADV_HUGEPAGE
  madvise(page, used / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
  return label(page + offset, {start, used + kHugePage});
}

}  // namespace

void* allocate(size_t bytes) { return bytes < kLarge ? from_heap(bytes) : from_pages(bytes); }

void release(void* memory) noexcept {
  if (!memory) return;
  const Label own = static_cast<const Label*>(memory)[-1];
  if (own.mapped_bytes == 0) return std::free(own.start);
  munmap(own.start, own.mapped_bytes);
}

}  // namespace sinew::host_memory
