#pragma once

#include <algorithm>

#include "exec/buffer.h"
#include "exec/field.h"

namespace sinew {

/// How many floats `size` items take in a View, which is a Field or Records.
template <class View>
size_t floats_in(size_t size) {
  return (size + kTile - 1) / kTile * kTile * View::kFloats;
}

template <class View>
void upload(Device& device, View view, const std::vector<typename View::Value>& values) {
  std::vector<float> floats(floats_in<View>(values.size()));
  for (int i = 0; i < std::ssize(values); ++i) View(floats.data()).set(i, values[i]);
  device.upload(view.data(), floats.data(), floats.size() * sizeof(float));
}

template <class View>
std::vector<typename View::Value> download(Device& device, View view, int size) {
  std::vector<typename View::Value> values(size);
  if constexpr (std::is_same_v<View, Records<typename View::Value>> &&
                sizeof(values[0]) == View::kFloats * sizeof(float)) {
    // Records with no padding lie just as the values do.
    device.download(values.data(), view.data(), values.size() * sizeof(values[0]));
    return values;
  }
  std::vector<float> floats(floats_in<View>(size));
  device.download(floats.data(), view.data(), floats.size() * sizeof(float));
  for (int i = 0; i < size; ++i) values[i] = View(floats.data())[i];
  return values;
}

/// Owns device memory that lasts as long as it does, so that the structs given to kernels can be
/// plain values. New memory is zero.
class Storage {
 public:
  explicit Storage(Device& device) : device_(&device) {}

  template <class Item>
  Item* array(size_t size) {
    return reinterpret_cast<Item*>(buffers_.emplace_back(*device_, size * sizeof(Item)).data());
  }

  template <class Item>
  Item* array(const std::vector<Item>& items) {
    Item* copy = array<Item>(items.size());
    device_->upload(copy, items.data(), items.size() * sizeof(Item));
    return copy;
  }

  /// Gives each of these views `size` items.
  template <class... Views>
  void allocate(size_t size, Views&... views) {
    ((views = field<typename Views::Value, Views>(size)), ...);
  }

  /// Allocates a field with a tile to spare at each end, which Shifted lanes may read.
  template <class Value, class View = Field<Value>>
  View field(size_t size) {
    return View(array<float>(floats_in<View>(size + 2 * kTile)) + floats_in<View>(kTile));
  }

  template <class Value>
  Planes<Value> planes(size_t size) {
    // An odd number of tiles keeps the planes from mapping to the same cache sets.
    const size_t stride = ((size + kTile - 1) / kTile + 1) / 2 * 2 * kTile + kTile;
    return {array<float>(stride * Planes<Value>::kFloats + kTile) + kTile, static_cast<long>(stride)};
  }

  template <class Value, class View = Field<Value>>
  View field(const std::vector<Value>& values) {
    const View copy = field<Value, View>(values.size());
    upload(*device_, copy, values);
    return copy;
  }

  /// Uploads one member of each row, as a field.
  template <class Row, class Value>
  Field<Value> column(const std::vector<Row>& rows, Value Row::*member) {
    std::vector<Value> values(rows.size());
    for (size_t i = 0; i < rows.size(); ++i) values[i] = rows[i].*member;
    return field(values);
  }

  template <class Value>
  Records<Value> records(size_t size) {
    return field<Value, Records<Value>>(size);
  }

  template <class Value>
  Records<Value> records(const std::vector<Value>& values) {
    return field<Value, Records<Value>>(values);
  }

 private:
  Device* device_;
  std::vector<Buffer<std::byte>> buffers_;
};

/// Arrays that `allocate(storage, capacity)` makes, and that are made anew when they must grow.
template <class Arrays>
class Growing : public Arrays {
 public:
  explicit Growing(Device& device) : device_(&device), storage_(device) {}

  /// Returns true if the arrays were made anew, which loses their contents.
  bool resize(int count) {
    const bool grows = count > capacity_;
    if (grows) {
      capacity_ = round_up_to_tile(count + count / 3);
      storage_ = Storage(*device_);
      this->allocate(storage_, capacity_);
    }
    this->count = count;
    return grows;
  }

  /// Gives the memory back until the next resize().
  void release() {
    storage_ = Storage(*device_);
    capacity_ = this->count = 0;
  }

 private:
  Device* device_;
  Storage storage_;
  int capacity_ = 0;
};

}  // namespace sinew
