#pragma once

#include <array>

#include "exec/buffer.h"
#include "sinew/checkpoint.h"

namespace sinew {

/// A checkpoint whose large records stay in the device's memory, just as they lie there.
class Bookmark {
 public:
  Checkpoint small_records;
  /// The simulation uses this to tell whether anything but its motion has changed since the bookmark was
  /// made.
  std::array<long, 2> epoch{};

  bool has(const std::string& name) const { return records_.contains(name); }
  size_t bytes() const { return bytes_; }

  /// Registers a record for fill() to copy. Its bytes must not change until then.
  void add(const std::string& name, const void* from, size_t bytes) {
    records_[name] = {from, std::exchange(bytes_, bytes_ + bytes), bytes};
  }

  void fill(Device& device) {
    memory_ = Buffer<std::byte>(device, bytes_);
    for (const auto& [name, record] : records_)
      device.copy(memory_.data() + record.offset, record.source, record.bytes);
  }

  /// Returns false unless there is such a record, of that size.
  bool copy_back(Device& device, const std::string& name, void* to, size_t bytes) const {
    const bool fits = has(name) && records_.at(name).bytes == bytes;
    if (fits) device.copy(to, memory_.data() + records_.at(name).offset, bytes);
    return fits;
  }

 private:
  struct Record {
    const void* source;
    size_t offset, bytes;
  };

  std::map<std::string, Record> records_;
  size_t bytes_ = 0;
  Buffer<std::byte> memory_;
};

}  // namespace sinew
