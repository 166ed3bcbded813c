#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "program.h"

namespace ptx {

/// A large range of zeros, which takes up memory only where it is written.
class Reservation {
 public:
  explicit Reservation(size_t bytes, bool is_accessible = true);
  Reservation(const Reservation&) = delete;
  ~Reservation();

  std::byte* data() const { return data_; }

 private:
  std::byte* data_;
  size_t bytes_;
};

/// The device's global memory. An address is never used twice, and allocations lie apart, so a stale or stray
/// pointer leads nowhere.
class DeviceMemory {
 public:
  static constexpr size_t kAddressSpace = size_t{32} << 30;
  static constexpr int kWordBytes = 4;

  /// If it is hidden, the addresses that it hands out are fatal for the host to touch.
  explicit DeviceMemory(bool is_hidden);

  /// New memory reads as NaN.
  void* allocate(size_t bytes);
  /// Returns false if no allocation starts there.
  bool release(void* address);
  size_t bytes_in_use() const { return bytes_in_use_; }

  /// Where a range is kept, or null unless it is all within one allocation.
  std::byte* find(const void* address, size_t bytes);

  /// The offset of a kernel's access. Throws Fault if that is not allocated.
  uint64_t offset_of(uint64_t address, int bytes) const {
    const uint64_t offset = address - reinterpret_cast<uint64_t>(base_);
    if (offset >= top_) throw Fault("an address that is not the device's");
    if (is_hidden() && !(is_allocated(offset) && is_allocated(offset + bytes - 1)))
      throw Fault("an access outside any allocation");
    return offset;
  }

  std::byte* at(uint64_t offset) const { return contents_.data() + offset; }
  std::byte* for_writing(uint64_t offset, int bytes);

  /// Writes between these two calls are taken back by the second.
  void begin_trial() { is_in_trial_ = true; }
  void end_trial();

 private:
  struct Overwritten {
    uint64_t offset;
    int size;
    std::array<std::byte, 16> bytes;
  };

  bool is_hidden() const { return base_ != contents_.data(); }
  bool is_allocated(uint64_t offset) const {
    return allocated_words_.data()[offset / kWordBytes] != std::byte{0};
  }
  void mark(uint64_t offset, size_t bytes, bool is_taken);

  Reservation contents_{kAddressSpace};
  Reservation decoy_{kAddressSpace, false};
  Reservation allocated_words_{kAddressSpace / kWordBytes};
  std::byte* base_;
  uint64_t top_;
  std::map<uint64_t, size_t> allocations_;  ///< Their sizes, by offset.
  size_t bytes_in_use_ = 0;
  bool is_in_trial_ = false;
  std::vector<Overwritten> overwritten_;
};

}  // namespace ptx
