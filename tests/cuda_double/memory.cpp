#include "memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <map>
#include <string_view>
#include <vector>

#include "control.h"

namespace cuda_double {
namespace {

constexpr size_t kArena = size_t{1} << 32;
constexpr size_t kAlignment = 256;        // As cudaMalloc's, and the size of a margin.
constexpr uint32_t kPoison = 0x7FBADBAD;  // Not a number, and far too large an index.

std::map<size_t, size_t> allocations;  // From offset to size.
size_t reached = 0;                    // The arena is untouched from here on.

void report_trespass(int number, siginfo_t* info, void* /*context*/) {
  constexpr std::string_view kMessage = "the host touched device memory\n";
  if (is_on_device(info->si_addr) && write(STDERR_FILENO, kMessage.data(), kMessage.size()) < 0) _exit(1);
  std::signal(number, SIG_DFL);
}

char* arena() {
  static char* const start = [] {
    struct sigaction action {};
    action.sa_sigaction = report_trespass;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &action, nullptr);
    return static_cast<char*>(
        mmap(nullptr, kArena, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  }();
  return start;
}

size_t offset_of(const void* address) {
  return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(arena());
}

size_t aligned(size_t bytes) { return (bytes + kAlignment - 1) / kAlignment * kAlignment; }

/// With its margins.
void poison(size_t offset, size_t bytes) {
  std::fill_n(reinterpret_cast<uint32_t*>(arena() + offset - kAlignment),
              (aligned(bytes) + 2 * kAlignment) / 4, kPoison);
}

}  // namespace

size_t bytes_in_use() {
  size_t total = 0;
  for (const auto& [offset, bytes] : allocations) total += bytes;
  return total;
}

void* allocate(size_t bytes) {
  if (bytes > control.capacity || bytes_in_use() + bytes > control.capacity) return nullptr;
  size_t offset = kAlignment;
  for (const auto& [other, size] : allocations) {
    if (offset + aligned(bytes) + 2 * kAlignment <= other) break;
    offset = other + aligned(size) + 2 * kAlignment;
  }
  allocations[offset] = bytes;
  reached = std::max(reached, offset + aligned(bytes) + kAlignment);
  const Access access;
  poison(offset, bytes);
  return arena() + offset;
}

bool release(void* memory) {
  const auto found = allocations.find(offset_of(memory));
  if (found == allocations.end()) return false;
  const Access access;
  poison(found->first, found->second);
  allocations.erase(found);
  return true;
}

bool is_allocated(const void* memory, size_t bytes) {
  auto next = allocations.upper_bound(offset_of(memory));
  if (!is_on_device(memory) || next == allocations.begin()) return false;
  --next;
  return offset_of(memory) + bytes <= next->first + next->second;
}

bool is_on_device(const void* address) { return offset_of(address) < kArena; }

bool is_on_host(const void* address) {
  // Two small numbers side by side do not reach the addresses where Linux puts a program, its heap and its
  // stack.
  const auto number = reinterpret_cast<uintptr_t>(address);
  if (number >> 44 == 0 || number >> 48 != 0 || is_on_device(address)) return false;
  unsigned char is_resident = 0;
  char* page = const_cast<char*>(static_cast<const char*>(address)) - number % sysconf(_SC_PAGESIZE);
  return mincore(page, 1, &is_resident) == 0;
}

Access::Access() { mprotect(arena(), reached, PROT_READ | PROT_WRITE); }

Access::~Access() { mprotect(arena(), reached, PROT_NONE); }

bool Access::are_margins_whole() const {
  static const std::vector<uint32_t> pattern(kAlignment, kPoison);
  bool are_whole = true;
  for (const auto& [offset, bytes] : allocations) {
    for (const size_t margin : {offset - kAlignment, offset + bytes}) {
      const char* expected = reinterpret_cast<const char*>(pattern.data()) + margin % 4;
      if (std::memcmp(arena() + margin, expected, kAlignment) == 0) continue;
      std::memcpy(arena() + margin, expected, kAlignment);
      are_whole = false;
    }
  }
  return are_whole;
}

}  // namespace cuda_double
