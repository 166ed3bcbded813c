#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include "sinew/device.h"

namespace sinew {

/// An array in a device's memory, zero at first. Only kernels may dereference `data()`.
template <class Item>
class Buffer {
  static_assert(std::is_trivially_copyable_v<Item>);

 public:
  Buffer() = default;
  Buffer(Device& device, size_t size)
      : device_(&device), data_(static_cast<Item*>(device.allocate(size * sizeof(Item)))), size_(size) {}
  Buffer(Device& device, const std::vector<Item>& items) : Buffer(device, items.size()) { upload(items); }
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() {
    if (data_) device_->release(data_);
  }

  Item* data() const { return data_; }
  int size() const { return static_cast<int>(size_); }

  /// Overwrites the first items.
  void upload(const std::vector<Item>& items) {
    device_->upload(data_, items.data(), items.size() * sizeof(Item));
  }
  void write(size_t index, const Item& item) { device_->upload(data_ + index, &item, sizeof(Item)); }

  std::vector<Item> download() const {
    std::vector<Item> items(size_);
    if (data_) device_->download(items.data(), data_, size_ * sizeof(Item));
    return items;
  }
  Item read(size_t index) const {
    Item item;
    device_->download(&item, data_ + index, sizeof(Item));
    return item;
  }

 private:
  Device* device_ = nullptr;
  Item* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace sinew
