#include "memory.h"

#include <sys/mman.h>

#include <cstring>

namespace ptx {
namespace {

constexpr size_t kPage = 4096;
constexpr size_t kAlignment = 256;

size_t round_up(size_t bytes, size_t unit) { return (bytes + unit - 1) / unit * unit; }

}  // namespace

Reservation::Reservation(size_t bytes, bool is_accessible) : bytes_(bytes) {
  void* range = mmap(nullptr, bytes, is_accessible ? PROT_READ | PROT_WRITE : PROT_NONE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (range == MAP_FAILED)
    throw std::runtime_error("the stand-in for a GPU could not reserve its address space");
  data_ = static_cast<std::byte*>(range);
}

Reservation::~Reservation() { munmap(data_, bytes_); }

DeviceMemory::DeviceMemory(bool is_hidden)
    : base_(is_hidden ? decoy_.data() : contents_.data()), top_(kPage) {}

void* DeviceMemory::allocate(size_t bytes) {
  const uint64_t offset = top_;
  if (offset + bytes + 2 * kPage > kAddressSpace) return nullptr;
  top_ = round_up(offset + bytes + kPage, kAlignment);
  allocations_[offset] = bytes;
  bytes_in_use_ += bytes;
  std::memset(at(offset), 0xFF, bytes);
  mark(offset, bytes, true);
  return base_ + offset;
}

bool DeviceMemory::release(void* address) {
  const auto found =
      allocations_.find(reinterpret_cast<uint64_t>(address) - reinterpret_cast<uint64_t>(base_));
  if (found == allocations_.end()) return false;
  const auto [offset, bytes] = *found;
  mark(offset, bytes, false);
  if (bytes > 2 * kPage) madvise(at(round_up(offset, kPage)), (bytes / kPage - 1) * kPage, MADV_DONTNEED);
  bytes_in_use_ -= bytes;
  allocations_.erase(found);
  return true;
}

void DeviceMemory::mark(uint64_t offset, size_t bytes, bool is_taken) {
  if (is_hidden())
    std::memset(allocated_words_.data() + offset / kWordBytes, is_taken ? 1 : 0,
                round_up(bytes, kWordBytes) / kWordBytes);
}

std::byte* DeviceMemory::find(const void* address, size_t bytes) {
  const uint64_t offset = reinterpret_cast<uint64_t>(address) - reinterpret_cast<uint64_t>(base_);
  const auto after = allocations_.upper_bound(offset);
  if (offset >= top_ || after == allocations_.begin()) return nullptr;
  const auto [start, size] = *std::prev(after);
  return offset + bytes <= start + size ? at(offset) : nullptr;
}

std::byte* DeviceMemory::for_writing(uint64_t offset, int bytes) {
  if (is_in_trial_)
    std::memcpy(overwritten_.emplace_back(Overwritten{offset, bytes, {}}).bytes.data(), at(offset), bytes);
  return at(offset);
}

void DeviceMemory::end_trial() {
  for (auto old = overwritten_.rbegin(); old != overwritten_.rend(); ++old)
    std::memcpy(at(old->offset), old->bytes.data(), old->size);
  overwritten_.clear();
  is_in_trial_ = false;
}

}  // namespace ptx
